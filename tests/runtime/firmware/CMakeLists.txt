bumpless_tests(DEPENDS protocol)
# Not the whole library, which needs a board.
target_sources(firmware_parts_test PRIVATE ${PROJECT_SOURCE_DIR}/runtime/firmware/heap.cpp)
