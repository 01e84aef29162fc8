#include "runtime/core/redundancy/reach_watch.h"

#include <algorithm>

namespace bumpless::redundancy {
namespace {

constexpr Nanos kProbeEvery = 250 * kMillisecond;
constexpr Nanos kLongestHoldOff = 320'000 * kMillisecond;
/// After a handover, for how long refused outputs are laid at the new side's door.
constexpr Nanos kTrial = 10'000 * kMillisecond;

}  // namespace

ReachWatch::Verdict ReachWatch::look(Role role, const Credentials& own, const Credentials& partner, Nanos timeout,
                                     Nanos now) {
    // A device that fails or returns does so for one unit first: by a probe, a request under way and a connection.
    const Nanos sure = 3 * kProbeEvery + 2 * timeout;
    const std::uint32_t lack = partner.reached - std::min(own.reached, partner.reached);
    tolerated_ = std::min(tolerated_, lack);
    if (now - trialBegan_ > kTrial + sure) expected_ = 0;

    Motive motive = Motive::None;
    if (role == Role::Active && own.served < expected_ && partner.reached >= expected_) motive = Motive::ServesFewer;
    if (role == Role::Active && lack > tolerated_) motive = Motive::ReachesFewer;
    if (motive == Motive::None) {
        shortSince_.reset();
    } else if (!shortSince_) {
        shortSince_ = now;
    }

    Verdict verdict;
    if (shortSince_ && now - *shortSince_ >= sure && now >= heldUntil_) verdict.motive = motive;
    // An unused connection shows nothing, and a failed one is tried only now and then.
    const bool inDoubt = own.reached != partner.reached || own.served != partner.served;
    verdict.probe = inDoubt && now - lastProbe_ >= kProbeEvery;
    if (verdict.probe) lastProbe_ = now;
    return verdict;
}

void ReachWatch::lookAway() { shortSince_.reset(); }

void ReachWatch::received(std::uint32_t served, bool insisted, Nanos now) {
    shortSince_.reset();
    trialBegan_ = now;
    expected_ = insisted ? 0 : served;
    tolerated_ = insisted ? UINT32_MAX : 0;
}

void ReachWatch::holdOff(Nanos now) {
    const bool recurs = heldUntil_ != 0 && now - heldUntil_ < 2 * kLongestHoldOff;
    holdOff_ = recurs ? std::min(2 * holdOff_, kLongestHoldOff) : kFirstHoldOff;
    heldUntil_ = now + holdOff_;
}

}  // namespace bumpless::redundancy
