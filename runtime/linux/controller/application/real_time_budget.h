#pragma once

#include <vector>

#include "runtime/linux/controller/application/runner.h"

namespace bumpless::controller {

/// Linux stops all real-time threads of a processor, the heartbeat too, once they have had 95 % of a second. This keeps
/// the cores on one processor well below that: beyond their share they run as ordinary work.
class RealTimeBudget {
public:
    void add(Runner& runner);
    /// The watchdog's tick for these cores.
    void watch(std::uint32_t elapsedMs);

private:
    /// At full load this lasts for 300 ms.
    static constexpr Nanos kMostCredit = 60 * kMillisecond;

    std::vector<Runner*> runners_;  // the least urgent first
    Nanos credit_ = kMostCredit, watchedAt_ = os::monotonicNow();
};

}  // namespace bumpless::controller
