#pragma once

#include <functional>

#include "runtime/firmware/heap.h"

/// The board's RAM, in four heaps: one for the server's work, one for recordings, and one each for the application
/// that runs and the one that is being loaded. Whether an application fits therefore never depends on what came before.
/// Only the server allocates.
namespace bumpless::firmware::memory {

void divide(std::span<std::uint8_t> ram);

Heap& forRecordings();
/// The application heap that does not hold `running`.
Heap& forApplicationBeside(const void* running);

// These keep the server's work within its heap.

std::size_t requestLimit();
std::size_t itemLimit();

/// Runs `work` with all its allocations in `heap`, and gives 0. If the heap runs out, the work is abandoned where it
/// stands, so it must change nothing outside; the result is then the size that the heap would have needed so far.
std::uint64_t within(Heap& heap, const std::function<void()>& work);

// For operators new and delete

void* tryAllocate(std::size_t size);
void* allocate(std::size_t size);
void release(void* block);

}  // namespace bumpless::firmware::memory
