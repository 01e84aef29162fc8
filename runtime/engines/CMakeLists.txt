bumpless_library(DEPENDS runtime_core PRIVATE runtime_engines_threaded asmjit::asmjit)
