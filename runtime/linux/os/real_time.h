#pragma once

#include <pthread.h>

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>
#include <thread>

#include "runtime/core/nanos.h"

/// What the scan needs from Linux.
namespace bumpless::os {

// SCHED_FIFO priorities. No runaway loop may starve the watchdog, the pair or the I/O.
inline constexpr int kWatchdogPriority = 90, kHeartbeatPriority = 88, kMirrorPriority = 86, kFieldIoPriority = 84;
inline constexpr int kFastestCorePriority = 80;

Nanos monotonicNow();
timespec toTimespec(Nanos time);

/// Turns a monotonic time into the time since 1970, UTC. It changes only when the system's clock is set.
Nanos calendarOffset();

/// Wakes any number of threads that wait for a condition. Ringing it neither blocks nor allocates.
class Chime {
public:
    void ring();

    /// Returns false if the deadline came first.
    template <class Condition>
    bool waitUntil(Nanos deadline, Condition condition) {
        for (std::uint32_t heard = rings_; !condition(); heard = rings_) {
            if (monotonicNow() >= deadline) return false;
            sleep(heard, deadline);
        }
        return true;
    }

    /// Waits for `count` periods, each from when the last one ended, so that a stall of the machine counts as one.
    template <class Condition>
    bool waitPeriods(Nanos period, std::uint32_t count, Condition condition) {
        for (; count > 0; --count) {
            if (waitUntil(monotonicNow() + period, condition)) return true;
        }
        return false;
    }

private:
    void sleep(std::uint32_t heard, Nanos deadline);

    std::atomic<std::uint32_t> rings_ = 0;
};

/// Lends its holder the priority of the threads that wait for it, so that real-time threads can share it with others.
class PriorityMutex {
public:
    PriorityMutex();
    PriorityMutex(const PriorityMutex&) = delete;
    ~PriorityMutex() { pthread_mutex_destroy(&mutex_); }

    void lock() { pthread_mutex_lock(&mutex_); }
    bool lockWithin(Nanos limit);
    void unlock() { pthread_mutex_unlock(&mutex_); }

private:
    pthread_mutex_t mutex_{};
};

/// Gives the calling thread a real-time priority while it lives, if that is wanted and allowed.
class Urgency {
public:
    Urgency(int priority, bool wanted);
    Urgency(const Urgency&) = delete;
    ~Urgency();

private:
    int policy_ = 0;
    sched_param parameters_{};
    bool raised_ = false;
};

/// Lowers the calling thread to the least real-time priority while it lives, if it has such a priority.
class Deference {
public:
    Deference();
    Deference(const Deference&) = delete;
    ~Deference();

private:
    sched_param parameters_{};
};

/// The name that tools such as `top` show.
void nameThread(std::thread& thread, const std::string& name);

/// Asks for SCHED_FIFO, or with priority 0 gives it up, and tells whether the system granted that.
bool makeRealTime(std::thread& thread, int priority);

/// Pins the thread to one of the processors that this process may use, and tells which.
/// Counts from the last, because the first usually serves the interrupts.
std::optional<std::uint32_t> pinThread(pthread_t thread, std::uint32_t index);

Nanos processorTimeOf(std::thread& thread);

}  // namespace bumpless::os
