bumpless_library(PORTABLE DEPENDS runtime_engines_optimiser)
# These merge the jumps at the ends of the handlers, whose separate histories are what the processor predicts from.
target_compile_options(runtime_engines_threaded PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-gcse -fno-crossjumping -fno-tree-vectorize>)
if(BUMPLESS_SANITIZERS)
    target_compile_definitions(runtime_engines_threaded PRIVATE BUMPLESS_SANITIZED)
    target_compile_options(runtime_engines_threaded PRIVATE -frtti) # for the check of virtual calls
endif()
