bumpless_library(semantics DEPENDS syntax)
