#include "runtime/linux/accounts/throttle.h"

#include <algorithm>

namespace bumpless::accounts {

using std::chrono::seconds;

seconds Throttle::wait(const Origin& origin, Time now) const {
    const auto found = records_.find(origin);
    if (found == records_.end() || found->second.failures <= kFreeFailures) return {};
    const seconds pause = std::min(seconds(1 << std::min(found->second.failures - kFreeFailures, 10)), kLongestWait);
    return std::max(std::chrono::ceil<seconds>(found->second.last + pause - now), seconds());
}

bool Throttle::isRepeat(const Origin& origin, const unit::Seal& guess) const {
    const auto found = records_.find(origin);
    return found != records_.end() && found->second.guess == guess;
}

// A success forgets nothing: a client that logs in often would give a guesser on the same host a fresh start each time.
void Throttle::fail(const Origin& origin, const unit::Seal& guess, bool accountExists, Time now) {
    std::erase_if(records_, [&](const auto& each) { return now - each.second.last > kForgetAfter; });
    if (records_.size() >= kMostOrigins && !records_.contains(origin)) {
        // Made-up names go first, or they could push out the record of a real one.
        records_.erase(std::ranges::min_element(
            records_, {}, [](const auto& each) { return std::pair(each.second.accountExists, each.second.last); }));
    }
    Record& record = records_[origin];
    record = {record.failures + 1, now, guess, accountExists};
}

}  // namespace bumpless::accounts
