# For the host too, so that it is linted. mps2/ builds the real thing.
bumpless_library(firmware_logic PORTABLE DEPENDS state)
target_compile_definitions(firmware_logic PRIVATE BUMPLESS_VERSION="${PROJECT_VERSION}")
