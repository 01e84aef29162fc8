#pragma once

#include <chrono>
#include <cstdint>
#include <thread>

namespace bumpless::io {

/// CLOCK_MONOTONIC, which is the same in every process of a machine.
inline std::int64_t nowNs() { return std::chrono::steady_clock::now().time_since_epoch().count(); }

inline constexpr std::int64_t kNsPerMs = 1'000'000;

/// Names a thread, and gives it SCHED_FIFO at `priority` where that is allowed; 0 is normal priority.
void setUpThread(std::thread& thread, const char* name, int priority);

/// Wakes a thread that also waits for a socket. Ringing neither blocks nor allocates.
class Wakeup {
public:
    Wakeup();
    Wakeup(const Wakeup&) = delete;
    ~Wakeup();

    void ring() const;
    /// Returns at a ring, at the deadline, or with true when `socket` (-1 for none) is readable or closed.
    bool wait(int socket, std::int64_t deadlineNs) const;

private:
    int event_;
};

}  // namespace bumpless::io
