#pragma once

#include <semaphore.h>

#include <cstdint>
#include <optional>
#include <string>
#include <thread>

#include "runtime/scan/core_status.h"

/// What the scan needs from Linux.
namespace bumpless::host {

using scan::kMillisecond;
using scan::Nanos;

Nanos monotonicNow();

/// Turns a monotonic time into the time since 1970, UTC. It changes only when the system's clock is set.
Nanos calendarOffset();

/// Wakes a thread that sleeps until an absolute time. Ringing it neither blocks nor allocates.
class Bell {
public:
    Bell() { sem_init(&semaphore_, 0, 0); }
    Bell(const Bell&) = delete;
    ~Bell() { sem_destroy(&semaphore_); }

    void ring() { sem_post(&semaphore_); }
    /// Returns false if the deadline came first.
    bool waitUntil(Nanos deadline);

private:
    sem_t semaphore_{};
};

/// The name that tools such as `top` show.
void nameThread(std::thread& thread, const std::string& name);

/// Asks for SCHED_FIFO, and tells whether the system granted it.
bool makeRealTime(std::thread& thread, int priority);

/// Pins the thread to one of the processors that this process may use, and tells which.
/// Counts from the last, because the first usually serves the interrupts.
std::optional<std::uint32_t> pinThread(std::thread& thread, std::uint32_t index);

/// Keeps what the process has touched so far from being paged out, where that is allowed.
void lockMemory();

}  // namespace bumpless::host
