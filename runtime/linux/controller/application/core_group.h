#pragma once

#include <atomic>
#include <deque>
#include <map>
#include <thread>

#include "runtime/core/protocol/refusals.h"
#include "runtime/core/state/cores.h"
#include "runtime/linux/controller/application/real_time_budget.h"
#include "runtime/linux/unit/folder.h"

namespace bumpless::controller {

/// How long a core may take to end its scan. It is well within a client's timeout.
inline constexpr Nanos kLongestHoldUp = 2000 * kMillisecond;
/// The same for cores that are not scanning, and so are busy only with a job or the end of their last scan.
inline constexpr Nanos kShortHoldUp = 200 * kMillisecond;

/// The cores of one application, with their threads, their clock and their watchdog. They start idle and stopped.
/// Any thread may call.
class CoreGroup final : private scan::Clock {
public:
    CoreGroup(const bytecode::Image& image, const unit::Settings& settings, io::FieldIo& io, PairLink pair);
    ~CoreGroup();

    const state::Cores& state() const { return cores_; }
    std::deque<Runner>& runners() { return runners_; }
    const std::deque<Runner>& runners() const { return runners_; }
    io::FieldIo& io() { return io_; }
    bool isRealTime() const { return realTime_; }

    Nanos now() override { return os::monotonicNow() - epoch_; }
    /// The monotonic time at which now() read 0.
    Nanos epoch() const { return epoch_; }
    void setEpoch(Nanos epoch) { epoch_ = epoch; }

    Duty duty() const { return duty_; }
    void lead();
    /// Ends leading at once, and drops the outputs that have not left; or chooses between idling and following.
    void standBy(Duty duty);
    /// Another application takes their place.
    void retire();
    /// Ends leading, and every scan under way. After that the cores do not use the field I/O.
    void halt();

    /// These do a job between two scans of a core. The second passes its result on to the standby.
    protocol::Refused look(std::size_t core, const CoreThread::Job& job);
    protocol::Refused change(std::size_t core, const CoreThread::Job& job);
    protocol::Refused stuck(std::size_t core) const;
    /// Throws Refusal.
    void control(const protocol::Control& request);

private:
    void backOff() override;
    Nanos calendarZero() override { return epoch_ + os::calendarOffset(); }
    void tuneThreads();
    void watch();

    const bool realTime_;
    io::FieldIo& io_;
    scan::SharedMemory shared_;
    std::atomic<Nanos> epoch_ = 0;
    std::atomic<Duty> duty_ = Duty::Idle;
    std::atomic<bool> replaced_ = false, ready_ = false, quit_ = false;
    std::deque<Runner> runners_;
    std::map<std::optional<std::uint32_t>, RealTimeBudget> budgets_;  // by processor
    state::Cores cores_;
    std::thread watchdog_;
};

}  // namespace bumpless::controller
