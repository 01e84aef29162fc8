// What the C and C++ libraries expect of a system. With these, neither malloc nor stdio is linked.

#include <new>

#include "runtime/firmware/cpu.h"
#include "runtime/firmware/memory.h"

namespace memory = bumpless::firmware::memory;

void* operator new(std::size_t size) { return memory::allocate(size); }
void* operator new(std::size_t size, const std::nothrow_t&) noexcept { return memory::tryAllocate(size); }
void operator delete(void* block) noexcept { memory::release(block); }
void operator delete(void* block, std::size_t) noexcept { memory::release(block); }

extern "C" {

[[noreturn]] void abort() { bumpless::cpu::fail(bumpless::phrase("a check in its library failed")); }
[[noreturn]] void __assert_func(const char*, int, const char*, const char*) { abort(); }
[[noreturn]] void __cxa_pure_virtual() { abort(); }
}
