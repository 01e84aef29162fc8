#pragma once

#include <atomic>
#include <functional>
#include <mutex>
#include <thread>

#include "runtime/core/scan/core.h"
#include "runtime/linux/os/latest.h"
#include "runtime/linux/os/real_time.h"

namespace bumpless::controller {

/// What the cores of an application do by themselves.
enum class Duty : std::uint8_t {
    Idle,
    Follow,  ///< They hold the active unit's latest state, and sample it.
    Lead,    ///< They scan.
};

/// The thread that scans one core. Other threads wait for it; it waits for them only while they hold its core.
class CoreThread {
public:
    using Job = std::function<void(scan::Core&)>;

    /// `epoch` is the monotonic time at which the core's clock reads 0. `afterWork` follows every scan and job.
    CoreThread(scan::Core& core, const std::atomic<Nanos>& epoch, const std::atomic<Duty>& duty,
               std::function<void()> afterWork);
    ~CoreThread();

    /// Has the thread run `job` between two scans, and returns when it has. The job must not allocate or wait.
    /// Returns false, and the job does not run, if the scan has not ended within the limit.
    bool call(const Job& job, Nanos limit);

    /// Takes the core from its thread if that is asleep. The caller may then use the core until it releases it.
    bool tryHold();
    /// As tryHold(), but also gets a core that never sleeps, once its scan ends.
    bool hold(Nanos deadline);
    void release();
    /// Has the thread look for work, as after a change of the duty.
    void wake();

    /// As of the latest scan or job, even while the core is stuck in a loop.
    scan::CoreReport report();
    /// Odd while the thread is at work, and different for each piece of work.
    std::uint32_t turn() const { return turn_; }

    std::thread& thread() { return thread_; }

private:
    enum class User : std::uint8_t { Nobody, Thread, Holder };

    void loop();
    Nanos work();

    scan::Core& core_;
    const std::atomic<Nanos>& epoch_;
    const std::atomic<Duty>& duty_;
    const std::function<void()> afterWork_;
    os::PriorityMutex reportReaders_;  // never taken by the scan thread
    os::PriorityMutex callers_;
    std::atomic<const Job*> job_ = nullptr;
    std::atomic<User> user_ = User::Nobody;
    std::atomic<std::uint32_t> waitingHolders_ = 0, turn_ = 0;
    std::atomic<bool> quit_ = false, jobDone_ = false, woken_ = false;
    os::Chime alarm_;  // its deadline is absolute, so a preemption before the sleep adds no jitter
    os::Chime freed_;  // a job has ended, or the core is free
    os::Latest<scan::CoreReport> report_;
    std::thread thread_;
};

}  // namespace bumpless::controller
