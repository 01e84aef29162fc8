bumpless_library(WAITS DEPENDS Qt6::Core)
target_compile_definitions(tests_support PRIVATE BUMPLESS_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                 BUMPLESS_BIN_DIR="${PROJECT_BINARY_DIR}/bin")
