# An object, so that it replaces the allocator of the program that links it, and of no other.
add_library(runtime_linux_allocator OBJECT allocator.cpp)
