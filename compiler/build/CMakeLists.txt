bumpless_library(build DEPENDS driver vm PRIVATE codegen symbols)
