#pragma once

#include <functional>
#include <thread>

namespace bumpless::simulation {

/// Counting passes would take hours to end a loop whose passes are slow. This ticks with the program's processor time,
/// slowed so far that a scan which a controller would allow never meets it, however busy the machine is.
class SlowWatchdog {
public:
    /// `tick` gets milliseconds, on another thread.
    explicit SlowWatchdog(std::function<void(std::uint32_t)> tick);

private:
    std::jthread thread_;
};

}  // namespace bumpless::simulation
