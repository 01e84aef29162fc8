#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace bumpless::firmware {

/// Hands out blocks of a region, first fit. It has no lock.
class Heap {
public:
    /// Forgets all blocks.
    void reset(std::span<std::uint8_t> region);
    void reset() { reset(region_); }

    /// Null if there is no room.
    void* allocate(std::size_t size);
    void release(void* block);
    bool owns(const void* block) const { return block >= region_.data() && block < region_.data() + region_.size(); }

    std::size_t size() const { return region_.size(); }
    /// From the start of the region to the end of the last block in use.
    std::size_t extent() const;
    std::size_t largestFree() const;

private:
    /// The head of each block. Free ones are listed in the order of their addresses.
    struct alignas(8) Block {
        std::size_t size;  // with the head
        Block* next;

        std::uint8_t* begin() { return reinterpret_cast<std::uint8_t*>(this); }
        std::uint8_t* end() { return begin() + size; }
        void absorbNext();
    };

    std::span<std::uint8_t> region_;
    Block* free_ = nullptr;
};

}  // namespace bumpless::firmware
