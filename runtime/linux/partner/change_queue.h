#pragma once

#include "runtime/core/redundancy/backlog.h"
#include "runtime/core/redundancy/node.h"
#include "runtime/linux/os/wakeup.h"

namespace bumpless::controller {

/// A backlog that threads share, and wait for.
class ChangeQueue final : public redundancy::Backlog {
public:
    explicit ChangeQueue(redundancy::Timing timing) : timing_(timing) {}

    /// Waits until the standby has all that was appended, or gives up on it. Tells whether it is still current.
    /// Fit for a scan thread.
    bool await();
    const os::Wakeup& news() const { return news_; }

    void lock() override { mutex_.lock(); }
    void unlock() override { mutex_.unlock(); }

private:
    bool lockSoon() override;
    void hasNews() override { news_.ring(); }
    void hasProgress() override { progress_.ring(); }

    const redundancy::Timing timing_;
    os::PriorityMutex mutex_;
    os::Wakeup news_;
    os::Chime progress_;
};

}  // namespace bumpless::controller
