bumpless_library(DEPENDS runtime_core Qt6::Core)
