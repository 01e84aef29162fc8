#pragma once

#include <algorithm>
#include <cstdint>

#include "runtime/core/nanos.h"

namespace bumpless::scan {

/// Stopped: outputs are at their safe values. Paused: no scans run, but outputs and the program's clock hold.
enum class CoreState : std::uint8_t { Stopped = 0, Running = 1, Paused = 2, Faulted = 3 };

/// Start also resumes a paused core and clears a fault. SingleScan runs one scan and leaves the core paused.
enum class RunCommand : std::uint8_t { Start = 1, Stop = 2, Pause = 3, SingleScan = 4 };

/// How a unit came to run its application. Cold gives every variable its initial value, and warm keeps those that are
/// RETAIN. The other two go on from the partner's last scan.
enum class StartKind : std::uint8_t { None = 0, Cold = 1, Warm = 2, Takeover = 3, Switchover = 4 };

constexpr const char* toString(StartKind kind) {
    switch (kind) {
    case StartKind::Cold: return "cold";
    case StartKind::Warm: return "warm";
    case StartKind::Takeover: return "takeover";
    case StartKind::Switchover: return "switchover";
    default: return "none";
    }
}

constexpr const char* toString(CoreState state) {
    switch (state) {
    case CoreState::Stopped: return "stopped";
    case CoreState::Running: return "running";
    case CoreState::Paused: return "paused";
    case CoreState::Faulted: return "faulted";
    }
    return "unknown";
}

/// A duration that is measured again and again.
struct Timing {
    Nanos last = 0, min = 0, max = 0, total = 0;
    std::uint64_t count = 0;

    Nanos mean() const { return count == 0 ? 0 : total / static_cast<Nanos>(count); }
    void add(Nanos sample) {
        last = sample;
        min = count == 0 ? sample : std::min(min, sample);
        max = std::max(max, sample);
        total += sample;
        ++count;
    }
};

/// Counted since the application was loaded.
struct Statistics {
    std::uint64_t cycles = 0;      ///< Finished scans, of all the core's tasks.
    std::uint64_t overruns = 0;    ///< Scans that ended after their task was due again.
    std::uint64_t staleScans = 0;  ///< Scans that gave up on the semaphore.
    Timing precycle, program, postcycle;
    Timing jitter;    ///< How long after its due time a scan began.
    double load = 0;  ///< The share of the time that the latest scans of the tasks take; 1 is all of it.
};

}  // namespace bumpless::scan
