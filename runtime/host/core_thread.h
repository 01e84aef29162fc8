#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <thread>

#include "runtime/host/latest.h"
#include "runtime/host/real_time.h"
#include "runtime/scan/core.h"

namespace bumpless::host {

/// The thread that scans one core. Other threads wait for it; it never waits for them.
class CoreThread {
public:
    using Job = std::function<void(scan::Core&)>;

    /// `epoch` is the monotonic time at which the core's clock reads 0.
    CoreThread(scan::Core& core, const std::atomic<Nanos>& epoch);
    ~CoreThread();

    /// Has the thread run `job` between two scans, and returns when it has. The job must not allocate or wait.
    void call(const Job& job);

    /// As of the latest scan or job, even while the core is stuck in a loop.
    scan::CoreReport report();

    std::thread& thread() { return thread_; }

private:
    void loop();

    scan::Core& core_;
    const std::atomic<Nanos>& epoch_;
    std::mutex callers_, reportReaders_;  // never taken by the scan thread
    std::atomic<const Job*> job_ = nullptr;
    std::atomic<bool> quit_ = false;
    Bell wake_, jobDone_;
    Latest<scan::CoreReport> report_;
    std::thread thread_;
};

}  // namespace bumpless::host
