#pragma once

#include <atomic>
#include <cstdint>
#include <utility>
#include <vector>

namespace bumpless::scan {

/// The sectors that cores exchange, and the semaphore that guards them. Nobody ever blocks on it.
class SharedMemory {
public:
    explicit SharedMemory(std::vector<std::uint8_t> initial) : bytes_(std::move(initial)) {}

    bool tryAcquire() { return !taken_.test_and_set(std::memory_order_acquire); }
    void release() { taken_.clear(std::memory_order_release); }
    std::uint8_t* data() { return bytes_.data(); }

private:
    std::vector<std::uint8_t> bytes_;
    std::atomic_flag taken_;
};

}  // namespace bumpless::scan
