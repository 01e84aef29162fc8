bumpless_library(codegen DEPENDS vm semantics)
