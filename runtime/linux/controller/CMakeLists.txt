bumpless_library(DEPENDS runtime_drivers runtime_engines runtime_linux_accounts runtime_linux_boot)
bumpless_program(bumpless-runtime)
# A sanitizer has an allocator of its own.
if(NOT BUMPLESS_SANITIZERS)
    target_link_libraries(bumpless-runtime PRIVATE runtime_linux_allocator)
endif()
