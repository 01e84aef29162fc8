bumpless_library(semantics DEPENDS syntax PRIVATE vm)
