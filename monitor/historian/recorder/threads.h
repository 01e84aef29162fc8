#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <string>
#include <thread>

#include "monitor/historian/archive/records.h"
#include "runtime/linux/os/wakeup.h"

namespace bumpless::trends {

using Clock = std::chrono::steady_clock;

/// From the least to the most urgent. All lie below a controller's threads. Without the right to real-time
/// scheduling, those above Ordinary run as Ordinary.
enum class Urgency { Background, Ordinary, LiveRequest, Receiver, Archiver, Writer };

/// Tells whether the system granted it.
bool setUrgency(std::thread::native_handle_type thread, Urgency urgency);

struct ThreadLoad {
    std::string name;
    Time period = 0;
    bool realTime = false;
    double utilisation = 0;  ///< Processor time over elapsed time, since it started.
    double longestMs = 0;    ///< The most processor time that one period took.
    std::uint64_t overruns = 0;
};

/// The share of a processor up to which that many threads with rate-monotonic priorities meet every deadline.
double rateMonotonicBound(std::size_t threads);

/// Does its work at once, then once a period, and a last time when it is destroyed. It leaves missed periods out.
class PeriodicThread {
public:
    PeriodicThread(std::string name, Time period, Urgency urgency, std::function<void()> work);
    ~PeriodicThread();

    ThreadLoad load() const;

private:
    void loop(Urgency urgency, const std::function<void()>& work);

    const std::string name_;
    const Time period_;
    const Clock::time_point started_ = Clock::now();
    std::atomic<bool> realTime_ = false, stopping_ = false;
    std::atomic<double> busyMs_ = 0, longestMs_ = 0;
    std::atomic<std::uint64_t> overruns_ = 0;
    os::Wakeup wakeup_;
    std::thread thread_;
};

}  // namespace bumpless::trends
