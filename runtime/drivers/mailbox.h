#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <span>
#include <vector>

#include "runtime/core/io_plan/plan.h"

namespace bumpless::io {

/// Passes numbered messages of one size from one writer to any readers, and makes nobody wait. It keeps the last few;
/// a reader that is too late for one finds that out.
class Mailbox {
public:
    static constexpr std::uint64_t kKept = 32;

    explicit Mailbox(std::size_t size) : size_(size), items_(size * kKept) {}

    /// The number of the latest message; the first is 1.
    std::uint64_t latest() const { return latest_; }

    void post(std::span<const Item> message) {
        const std::uint64_t number = latest_ + 1, slot = number % kKept;
        numbers_[slot] = 0;
        for (std::size_t i = 0; i < size_; ++i) items_[slot * size_ + i].store(message[i], std::memory_order_release);
        numbers_[slot] = number;
        latest_ = number;
    }

    /// False if the message has been overwritten.
    bool fetch(std::uint64_t number, std::span<Item> message) const {
        const std::uint64_t slot = number % kKept;
        for (std::size_t i = 0; i < size_; ++i) message[i] = items_[slot * size_ + i].load(std::memory_order_acquire);
        return numbers_[slot] == number;
    }

private:
    std::size_t size_;
    std::vector<std::atomic<Item>> items_;
    std::array<std::atomic<std::uint64_t>, kKept> numbers_{};
    std::atomic<std::uint64_t> latest_ = 0;
};

}  // namespace bumpless::io
