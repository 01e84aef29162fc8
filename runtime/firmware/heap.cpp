#include "runtime/firmware/heap.h"

#include <algorithm>
#include <memory>

namespace bumpless::firmware {

void Heap::reset(std::span<std::uint8_t> region) {
    void* first = region.data();
    std::size_t size = region.size();
    std::align(alignof(Block), sizeof(Block), first, size);
    region_ = {static_cast<std::uint8_t*>(first), size - size % sizeof(Block)};
    free_ = new (first) Block{region_.size(), nullptr};
}

void* Heap::allocate(std::size_t size) {
    if (size > region_.size()) return nullptr;
    const std::size_t needed = ((std::max<std::size_t>(size, 1) - 1) / sizeof(Block) + 2) * sizeof(Block);
    Block** pointer = &free_;
    while (*pointer && (*pointer)->size < needed) pointer = &(*pointer)->next;
    Block* block = *pointer;
    if (!block) return nullptr;
    *pointer =
        block->size == needed ? block->next : new (block->begin() + needed) Block{block->size - needed, block->next};
    block->size = needed;
    return block + 1;
}

void Heap::release(void* memory) {
    Block *block = static_cast<Block*>(memory) - 1, *before = nullptr;
    for (Block* each = free_; each && each < block; each = each->next) before = each;
    Block*& pointer = before ? before->next : free_;
    block->next = pointer;
    pointer = block;
    block->absorbNext();
    if (before) before->absorbNext();
}

void Heap::Block::absorbNext() {
    if (!next || next->begin() != end()) return;
    size += next->size;
    next = next->next;
}

std::size_t Heap::extent() const {
    for (Block* block = free_; block; block = block->next) {
        if (block->end() == region_.data() + region_.size()) return region_.size() - block->size;
    }
    return region_.size();
}

std::size_t Heap::largestFree() const {
    std::size_t largest = 0;
    for (const Block* block = free_; block; block = block->next)
        largest = std::max(largest, block->size - sizeof(Block));
    return largest;
}

}  // namespace bumpless::firmware
