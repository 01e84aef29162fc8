#pragma once

#include <array>
#include <atomic>

namespace bumpless::os {

/// Passes the latest value from one writer to one reader, and makes neither wait (a triple buffer).
template <class T>
class Latest {
public:
    void publish(const T& value) {
        slots_[writing_] = value;
        writing_ = spare_.exchange(writing_ | kFresh) & ~kFresh;
    }

    T get() {
        if (spare_.load() & kFresh) reading_ = spare_.exchange(reading_) & ~kFresh;
        return slots_[reading_];
    }

private:
    static constexpr unsigned kFresh = 4;

    std::array<T, 3> slots_{};
    unsigned writing_ = 0, reading_ = 1;
    std::atomic<unsigned> spare_ = 2;
};

}  // namespace bumpless::os
