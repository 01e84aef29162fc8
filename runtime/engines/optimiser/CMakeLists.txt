bumpless_library(PORTABLE DEPENDS runtime_core)
