#include "runtime/core/state/values.h"

#include <algorithm>
#include <utility>

namespace bumpless::state {

using protocol::Refused;
using protocol::refusedFor;
using scan::Assignment;
using scan::Range;

namespace {

constexpr Nanos kLongestWaitForScan = 1000 * kMillisecond;

bool touches(std::span<const Range> ranges, std::size_t core) {
    return std::ranges::count(ranges, core, &Range::core) > 0;
}

}  // namespace

Refused Values::check(std::span<const Range> ranges) const {
    if (Refused refused = refusedFor(cores_.obstacleToRead(ranges, limits_.requestBytes))) return refused;
    for (const Range& range : ranges) {
        if (isStuck(range.core)) return refusedFor(stuckInScan(cores_.image.cores[range.core]));
    }
    return std::nullopt;
}

Refused Values::read(std::span<const Range> ranges, std::vector<protocol::Bytes>& values) {
    Refused refused = check(ranges);
    if (refused) return refused;
    for (const Range& range : ranges) values.emplace_back(range.size);
    for (std::size_t index = 0; !refused && index < cores_.list.size(); ++index) {
        if (!touches(ranges, index)) continue;
        refused = look(index, [&](scan::Core& core) {
            for (std::size_t i = 0; i < ranges.size(); ++i) {
                if (ranges[i].core == index) core.read(ranges[i], values[i]);
            }
        });
    }
    return refused;
}

Refused Values::write(std::span<const Assignment> values) {
    Refused refused = refusedFor(cores_.obstacleToWrite(values, limits_.requestBytes, forces()));
    for (std::size_t index = 0; !refused && index < cores_.list.size(); ++index) {
        const auto own = ofCore(values, index);
        if (!own.empty()) refused = change(index, [&](scan::Core& core) { core.write(own); });
    }
    if (refused) return refused;
    changed();
    awaitScans(values);
    return std::nullopt;
}

Refused Values::force(std::span<const Assignment> values) {
    Refused refused = refusedFor(cores_.obstacleToForce(values, limits_.requestBytes));
    if (!refused) refused = changeForces(rangesOf(values), values);
    if (!refused) awaitScans(values);
    return refused;
}

Refused Values::release(std::span<const Range> ranges) {
    const Refused refused = check(ranges);
    return refused ? refused : changeForces(ranges, {});
}

Refused Values::releaseAll() { return changeForces(rangesOf(forces()), {}); }

void Values::adoptForces(Forces forces) {
    for (std::size_t index = 0; index < cores_.list.size(); ++index) {
        Forces own = ofCore(forces, index);
        cores_.list[index]->swapForces(own);
    }
    keepForces(std::move(forces));
}

Refused Values::changeForces(std::span<const Range> released, std::span<const Assignment> added) {
    Forces next = forces();
    Refused refused = refusedFor(state::changeForces(next, released, added, limits_.forces, limits_.forcedBytes));
    // Core by core, so that the list is true even if one of them is stuck.
    for (std::size_t index = 0; !refused && index < cores_.list.size(); ++index) {
        if (!touches(released, index)) continue;
        Forces own = ofCore(next, index), all = withCore(forces(), index, own);
        refused = swapForces(index, own, all);
        if (!refused) keepForces(std::move(all));
    }
    if (!refused) changed();
    return refused;
}

/// Without this a script that writes TRUE and then FALSE could lose the pulse between two scans.
void Values::awaitScans(std::span<const Assignment> values) {
    const std::vector<Range> ranges = rangesOf(values);
    std::vector<std::optional<std::uint64_t>> before;
    for (std::size_t index = 0; index < cores_.list.size(); ++index)
        before.push_back(touches(ranges, index) ? scansOf(index) : std::nullopt);
    std::optional<Nanos> deadline;
    for (std::size_t index = 0; index < before.size(); ++index) {
        while (before[index] && scansOf(index) == before[index]) {
            const Nanos now = pause();
            if (!deadline) deadline = now + kLongestWaitForScan;
            if (now >= *deadline) return;
        }
    }
}

}  // namespace bumpless::state
