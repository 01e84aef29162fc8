# For the host too, so that it is linted. mps2/ builds the real thing.
bumpless_library(PORTABLE DEPENDS runtime_core)
target_compile_definitions(runtime_firmware PRIVATE BUMPLESS_VERSION="${PROJECT_VERSION}")
