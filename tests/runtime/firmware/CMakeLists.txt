bumpless_tests(DEPENDS runtime_core)
# Not the whole library, which needs a board.
target_sources(firmware_parts_test PRIVATE ${PROJECT_SOURCE_DIR}/runtime/firmware/heap.cpp)
