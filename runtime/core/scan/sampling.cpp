// The part of Core that serves recordings.

#include <algorithm>

#include "runtime/core/scan/core.h"
#include "runtime/core/scan/sampler.h"

namespace bumpless::scan {

void Core::attach(Sampler& sampler) {
    // A new recording waits for the next period, so that its first record is as old as its stamp says.
    const Nanos now = clock_.now();
    sampler.taken = sampler.ring->end() == 0 ? now - now % sampler.period : -1;
    sampler.next = samplers_;
    samplers_ = &sampler;
}

void Core::detach(Sampler& sampler) {
    Sampler** pointer = &samplers_;
    while (*pointer && *pointer != &sampler) pointer = &(*pointer)->next;
    if (*pointer) *pointer = sampler.next;
}

std::optional<Nanos> Core::nextSample() const {
    std::optional<Nanos> due;
    for (const Sampler* sampler = samplers_; sampler; sampler = sampler->next) {
        const Nanos own = sampler->taken < 0 ? 0 : sampler->taken + sampler->period;
        due = std::min(due.value_or(own), own);
    }
    return due;
}

void Core::sample() {
    for (Sampler* sampler = samplers_; sampler; sampler = sampler->next) {
        const Nanos now = clock_.now();
        const Nanos slot = now - now % sampler->period;
        if (slot == sampler->taken) continue;
        // The scans that begin with the period go first, unless the core is so busy that it has missed a sample.
        const auto goesFirst = [&](const Task& task) {
            return task.due <= slot && task.code->intervalNs <= sampler->period;
        };
        const bool onTime = sampler->taken < 0 || slot == sampler->taken + sampler->period;
        if (onTime && nextDue() && std::ranges::any_of(tasks_, goesFirst)) continue;

        sampler->taken = slot;
        const std::int64_t stamp = (clock_.calendarZero() + slot) / kMillisecond;
        if (stamp <= sampler->stamp) continue;  // the calendar was set back
        sampler->stamp = stamp;
        std::uint8_t* to = sampler->staging;
        for (const Range& range : sampler->ranges) {
            read(range, {to, range.size});
            to += range.size;
        }
        sampler->ring->write(stamp, sampler->staging);
    }
}

}  // namespace bumpless::scan
