#include "runtime/firmware/memory.h"

#include <algorithm>
#include <csetjmp>

#include "runtime/firmware/cpu.h"

namespace bumpless::firmware::memory {
namespace {

constinit Heap serverHeap, recordingsHeap, applicationHeaps[2];
constinit Heap* current = &serverHeap;

// There are no exceptions, and operator new must not return null.
std::jmp_buf escape;
std::uint64_t needed = 0;

}  // namespace

void divide(std::span<std::uint8_t> ram) {
    const std::size_t eighth = ram.size() / 8;
    serverHeap.reset(ram.subspan(0, eighth));
    recordingsHeap.reset(ram.subspan(eighth, eighth));
    applicationHeaps[0].reset(ram.subspan(2 * eighth, 3 * eighth));
    applicationHeaps[1].reset(ram.subspan(5 * eighth, 3 * eighth));
}

Heap& forRecordings() { return recordingsHeap; }

Heap& forApplicationBeside(const void* running) { return applicationHeaps[applicationHeaps[0].owns(running) ? 1 : 0]; }

std::size_t requestLimit() { return serverHeap.size() / 16 / 1024 * 1024; }

std::size_t itemLimit() { return requestLimit() / 32; }

std::uint64_t within(Heap& heap, const std::function<void()>& work) {
    current = &heap;
    needed = 0;
    if (setjmp(escape) == 0) work();
    current = &serverHeap;
    return needed;
}

void* tryAllocate(std::size_t size) { return current->allocate(size); }

void* allocate(std::size_t size) {
    if (void* block = tryAllocate(size)) return block;
    if (current == &serverHeap) cpu::fail(phrase("it ran out of memory"));
    needed = std::max<std::uint64_t>(std::uint64_t{current->extent()} + size, current->size() + 1);
    std::longjmp(escape, 1);
}

void release(void* block) {
    for (Heap* heap : {&serverHeap, &recordingsHeap, &applicationHeaps[0], &applicationHeaps[1]}) {
        if (heap->owns(block)) heap->release(block);
    }
}

}  // namespace bumpless::firmware::memory
