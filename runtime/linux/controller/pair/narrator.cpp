#include "runtime/linux/controller/pair/narrator.h"

#include <utility>

namespace bumpless::controller {

using redundancy::Cause;
using redundancy::Lapse;
using redundancy::Role;

namespace {

constexpr Nanos kOneSecond = 1000 * kMillisecond;
/// A cause is told once in this time, and stays in the status for as long.
constexpr Nanos kExplanationLasts = 10 * kOneSecond;

Message whyActive(const Heartbeats::View& view) {
    if (view.cause == Cause::Handover) return msg("Active after a switchover");
    if (view.partnerName.empty()) return msg("Active alone: no partner answers");
    if (view.cause == Cause::Silence) return msg("Took over: unit %1 fell silent", view.partnerName);
    return msg("Active by agreement with unit %1", view.partnerName);
}

}  // namespace

void Narrator::tell(const Heartbeats::View& before, const Heartbeats::View& after) {
    const std::string& partner = after.partnerName;
    if (before.partnerHeard != after.partnerHeard) {
        events_.add(after.partnerHeard ? msg("Unit %1 is heard", partner) : msg("Unit %1 is silent", partner),
                    !after.partnerHeard);
    }
    if (before.tenure != after.tenure && after.role == Role::Active) {
        events_.add(whyActive(after), after.cause == Cause::Silence);
    } else if (before.tenure != after.tenure) {
        const bool ousted = before.role == Role::Active && after.cause != Cause::Handover;
        events_.add(ousted ? msg("Standby: unit %1 has the plant", partner) : msg("Standby"), ousted);
    } else if (before.holdsPlant && !after.holdsPlant) {
        events_.add(msg("Outputs withheld: neither the partner nor the plant answers"), true);
    }
    if (before.synchronized != after.synchronized && after.role == Role::Active &&
        (after.synchronized || before.role == Role::Active)) {
        events_.add(
            after.synchronized ? msg("Unit %1 is synchronized", partner) : msg("Unit %1 is not synchronized", partner),
            !after.synchronized);
    }
}

void Narrator::keepUp() {
    const Nanos now = os::monotonicNow();
    measureLink(now);
    explainLapse(heartbeats_.view(), now);
    // Any unit listens for a moment first, and that is no news.
    const auto until = now - startedAt_ > heartbeats_.timing().listening() ? heartbeats_.waitsUntil() : std::nullopt;
    const bool waits = until && *until > now;
    if (!std::exchange(toldOfWaiting_, waits) && waits) {
        events_.add(
            msg("Waiting up to %1 s for the partner, which may have newer data", (*until - now) / kOneSecond + 1),
            true);
    }
}

void Narrator::measureLink(Nanos now) {
    if (now - measuredAt_ < kOneSecond) return;
    const std::uint64_t bytes = replication_.bytesMoved();
    bitsPerSecond_ =
        (bytes - std::exchange(bytesThen_, bytes)) * 8000 / ((now - std::exchange(measuredAt_, now)) / kMillisecond);
}

void Narrator::explainLapse(const Heartbeats::View& view, Nanos now) {
    if (const Lapse lapse = queue_.takeLapse(); lapse != Lapse::None && std::exchange(lapse_, lapse) == Lapse::None)
        lapsedAt_ = now;
    // A standby that has died misses a confirmation first, so the cause is clear only a little later.
    if (view.role != Role::Active || !view.partnerHeard) lapse_ = Lapse::None;
    const std::lock_guard lock(mutex_);
    if (now - explainedAt_ > kExplanationLasts && lapse_ == Lapse::None && view.synchronized) explanation_ = {};
    if (lapse_ == Lapse::None || now - lapsedAt_ < kOneSecond + heartbeats_.timing().silence()) return;
    const std::uint64_t kilobits = bitsPerSecond_ / 1000;
    explanation_ = std::exchange(lapse_, Lapse::None) == Lapse::Overflow
                       ? msg("the state changes faster than the link or unit %1 takes it, at %2 kbit/s",
                             view.partnerName, kilobits)
                       : msg("unit %1 did not confirm a scan within %2 ms, so the link or that unit is too slow; the "
                             "link carries %3 kbit/s",
                             view.partnerName, heartbeats_.timing().silence() / kMillisecond, kilobits);
    if (explainedAt_ != 0 && now - explainedAt_ < kExplanationLasts) return;
    explainedAt_ = now;
    events_.add(msg("The pair did not stay synchronized: %1", explanation_), true);
}

void Narrator::report(protocol::PairStatus& status) {
    const Nanos now = os::monotonicNow();
    if (const auto until = heartbeats_.waitsUntil(); until && *until > now)
        status.waitMs = static_cast<std::uint32_t>((*until - now) / kMillisecond);
    status.linkBitsPerSecond = bitsPerSecond_;
    const Heartbeats::View view = heartbeats_.view();
    if (view.role != Role::Active || !view.partnerHeard) return;
    const Message refusal = replication_.refusal();
    const std::lock_guard lock(mutex_);
    status.problem = refusal.empty() ? explanation_ : msg("the standby cannot take the application: %1", refusal);
}

}  // namespace bumpless::controller
