bumpless_library(native DEPENDS vm PRIVATE interpreter asmjit::asmjit)
