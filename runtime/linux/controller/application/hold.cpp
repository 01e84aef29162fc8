#include "runtime/linux/controller/application/hold.h"

#include <algorithm>
#include <chrono>

#include "runtime/drivers/field_io.h"
#include "runtime/linux/controller/refusal.h"

namespace bumpless::controller {
namespace {

using namespace std::chrono_literals;

constexpr Nanos kLongestSearch = 500 * kMillisecond;
constexpr Nanos kLongestSlack = 25 * kMillisecond;

}  // namespace

Hold::Hold(CoreGroup& cores, Nanos limit) : cores_(cores) { takeAll(limit); }

Hold::Hold(CoreGroup& cores) : cores_(cores) {
    Nanos slack = kLongestSlack;
    for (const Runner& runner : cores_.runners()) {
        if (runner.core.period() > 0) slack = std::min(slack, runner.core.period() / 2);
    }
    for (const Nanos deadline = os::monotonicNow() + kLongestSearch; os::monotonicNow() < deadline;) {
        if (takeQuietMoment(slack)) return;
        release();
        std::this_thread::sleep_for(std::chrono::nanoseconds(std::max(slack / 8, kMillisecond / 10)));
    }
    takeAll(kLongestHoldUp);
    cores_.io().drain(std::chrono::nanoseconds(slack));
}

bool Hold::takeQuietMoment(Nanos slack) {
    for (Runner& runner : cores_.runners()) {
        if (!runner.thread.tryHold()) return false;
        ++held_;
        const bool scans = cores_.duty() == Duty::Lead;
        if (scans && runner.core.nextDue().value_or(INT64_MAX) < cores_.now() + slack) return false;
    }
    return cores_.io().drain(0ns);
}

void Hold::takeAll(Nanos limit) {
    const Nanos deadline = os::monotonicNow() + limit;
    for (Runner& runner : cores_.runners()) {
        if (!runner.thread.hold(deadline)) {
            const std::size_t stuck = held_;
            release();
            refuseIf(cores_.stuck(stuck));
        }
        ++held_;
    }
}

void Hold::release() {
    while (held_ > 0) cores_.runners()[--held_].thread.release();
}

}  // namespace bumpless::controller
