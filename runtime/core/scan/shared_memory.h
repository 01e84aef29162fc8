#pragma once

#include <atomic>
#include <cstdint>
#include <utility>
#include <vector>

namespace bumpless::scan {

/// A hardware semaphore, for cores whose atomic instructions do not reach each other. It also orders memory accesses.
class Semaphore {
public:
    virtual bool tryAcquire() = 0;
    virtual void release() = 0;

protected:
    ~Semaphore() = default;
};

/// The sectors that cores exchange, and the semaphore that guards them. Nobody ever blocks on it.
class SharedMemory {
public:
    explicit SharedMemory(std::vector<std::uint8_t> initial, Semaphore* hardware = nullptr)
        : bytes_(std::move(initial)), hardware_(hardware) {}

    bool tryAcquire() { return hardware_ ? hardware_->tryAcquire() : !taken_.test_and_set(std::memory_order_acquire); }
    void release() { hardware_ ? hardware_->release() : taken_.clear(std::memory_order_release); }
    std::uint8_t* data() { return bytes_.data(); }

private:
    std::vector<std::uint8_t> bytes_;
    Semaphore* hardware_;
    std::atomic_flag taken_;
};

}  // namespace bumpless::scan
