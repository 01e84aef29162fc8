bumpless_library(engine_rig DEPENDS native vm)
