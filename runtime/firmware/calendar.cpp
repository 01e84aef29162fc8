#include "runtime/firmware/calendar.h"

#include <algorithm>
#include <atomic>

#include "runtime/firmware/board.h"

namespace bumpless::firmware::calendar {
namespace {

/// Smaller corrections would only make the samples' stamps uneven.
constexpr Nanos kTolerance = 100 * kMillisecond;
/// Any one packet may have been held up, so it takes this many to set the calendar back.
constexpr unsigned kWitnesses = 50;

// A core cannot store 64 bits at once, so the server writes the copy that is not in use.
Nanos zeros[2];
std::atomic<unsigned> inUse = 0;

unsigned witnesses = 0;
Nanos best = 0;

void set(Nanos value) {
    zeros[1 - inUse] = value;
    inUse = 1 - inUse;
}

}  // namespace

void hear(std::int64_t milliseconds) {
    if (milliseconds <= 0 || milliseconds > INT64_MAX / 2 / kMillisecond) return;
    const Nanos estimate = milliseconds * kMillisecond - board::now();
    if (estimate > zero() + kTolerance) set(estimate);
    witnesses = estimate < zero() - kTolerance ? witnesses + 1 : 0;
    best = witnesses > 1 ? std::max(best, estimate) : estimate;
    if (witnesses == kWitnesses) set(best);
}

Nanos zero() { return zeros[inUse]; }

}  // namespace bumpless::firmware::calendar
