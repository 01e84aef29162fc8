#include "runtime/linux/controller/application/real_time_budget.h"

#include <algorithm>
#include <utility>

namespace bumpless::controller {

void RealTimeBudget::add(Runner& runner) {
    runners_.push_back(&runner);
    std::ranges::stable_sort(runners_, {}, &Runner::priority);
}

void RealTimeBudget::watch(std::uint32_t elapsedMs) {
    const Nanos now = os::monotonicNow(), elapsed = now - std::exchange(watchedAt_, now), share = elapsed * 4 / 5;
    Runner* leastUrgent = nullptr;  // of those that have used some
    Nanos used = 0;
    for (Runner* runner : runners_) {
        const Nanos own = runner->watch(elapsedMs);
        if (!leastUrgent && own > 0) leastUrgent = runner;
        used = std::min(used + own, elapsed);
    }
    credit_ = std::min(credit_ + share - used, kMostCredit);
    if (credit_ < 0 && used > share) leastUrgent->setYielding(true);
    if (credit_ < kMostCredit / 4) return;
    for (Runner* runner : runners_) runner->setYielding(false);
}

}  // namespace bumpless::controller
