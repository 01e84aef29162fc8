#pragma once

#include <atomic>
#include <functional>
#include <thread>

namespace bumpless::controller {

/// While it lives, an abort of the process does one more thing first. That is how a broken invariant, or an exception
/// that nothing catches, ends in a takeover or in safe outputs. There is one at most.
class LastResort {
public:
    /// `deed` runs on a thread of its own. It may meet locks that will never be released, so it gets two seconds.
    LastResort(std::function<void()> deed, bool realTime);
    ~LastResort();

private:
    std::atomic<bool> quit_ = false;
    std::thread thread_;
};

}  // namespace bumpless::controller
