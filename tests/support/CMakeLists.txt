bumpless_library(test_support DEPENDS Qt6::Core)
target_compile_definitions(test_support PRIVATE BUMPLESS_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                BUMPLESS_BIN_DIR="${PROJECT_BINARY_DIR}/bin")
