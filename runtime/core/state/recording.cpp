#include "runtime/core/state/recording.h"

#include <algorithm>
#include <utility>

namespace bumpless::state {

using protocol::Range;
using scan::RecordRing;

namespace {

constexpr std::uint32_t kLongestPeriodMs = 3'600'000;
constexpr std::size_t kMaxNameSize = 128;

std::size_t sizeOf(std::span<const Range> ranges) {
    std::size_t size = 0;
    for (const Range& range : ranges) size += range.size;
    return size;
}

std::size_t capacityFor(std::uint32_t periodMs, Nanos kept) { return kept / kMillisecond / periodMs + 2; }

/// One part for each core.
std::vector<std::span<const Range>> byCore(std::span<const Range> ranges) {
    std::vector<std::span<const Range>> parts;
    while (!ranges.empty()) {
        parts.push_back(ranges.first(std::ranges::count(ranges, ranges.front().core, &Range::core)));
        ranges = ranges.subspan(parts.back().size());
    }
    return parts;
}

}  // namespace

Recording::Track::Track(std::span<const Range> ranges, std::uint32_t periodMs, Nanos kept)
    : staging(sizeOf(ranges)),
      storage(RecordRing::wordsFor(staging.size(), capacityFor(periodMs, kept))),
      ring(storage, staging.size()),
      sampler{periodMs * kMillisecond, ranges, staging.data(), &ring} {}

Message Recording::obstacleTo(const protocol::Recording& wanted) {
    if (wanted.periodMs == 0 || wanted.periodMs > kLongestPeriodMs)
        return msg("the period of a recording must be from 1 ms to 1 h");
    if (wanted.name.size() > kMaxNameSize) return msg("the name of the recording is too long");
    if (wanted.ranges.empty() || !std::ranges::is_sorted(wanted.ranges, {}, &Range::core)) {
        return msg("a recording needs at least one variable, and its variables in the order of their cores");
    }
    return {};
}

std::uint64_t Recording::memoryFor(const protocol::Recording& wanted, Nanos kept) {
    std::uint64_t words = 0;
    for (const auto part : byCore(wanted.ranges)) words += RecordRing::wordsFor(sizeOf(part), 1);
    return words * capacityFor(wanted.periodMs, kept) * sizeof(RecordRing::Word);
}

Recording::Recording(protocol::Recording wanted, Nanos now, Nanos kept) : definition(std::move(wanted)), lastUse(now) {
    for (const auto part : byCore(definition.ranges)) tracks.emplace_back(part, definition.periodMs, kept);
}

void Recording::follow(protocol::ApplicationId next, const Relocation& relocate) {
    const auto moves = [&](Range& range) {
        const auto moved = relocate ? relocate(range) : std::nullopt;
        if (!moved || moved->core != range.core || moved->size != range.size) return false;
        range = *moved;
        return true;
    };
    if (definition.application == 0 || definition.application == next) return;
    definition.application = std::ranges::all_of(definition.ranges, moves) ? next : 0;
}

protocol::Records Recording::fetch(std::int64_t after, std::size_t limit) const {
    protocol::Records records;
    records.application = definition.application;
    after = std::clamp<std::int64_t>(after, 0, INT64_MAX / 2);
    while (const auto time = join(after, records.data)) {
        records.times.push_back(after = *time);
        records.more = records.data.size() + records.times.size() * sizeof after >= limit;
        if (records.more) break;
    }
    return records;
}

/// Appends the first record after `after`, once every core has got that far, and gives its time.
std::optional<std::int64_t> Recording::join(std::int64_t after, protocol::Bytes& data) const {
    // The cores' stamps for one period can differ a little while the calendar is adjusted.
    const std::int64_t slack = (definition.periodMs - 1) / 2;
    while (true) {
        std::int64_t time = INT64_MAX;
        for (const Track& track : tracks) {
            const RecordRing::Number number = track.ring.firstAfter(after + slack);
            if (number >= track.ring.end()) return std::nullopt;
            time = std::min(time, track.ring.read(number).value_or(INT64_MAX));
        }
        if (time == INT64_MAX) continue;  // overtaken just now
        const std::size_t start = data.size();
        // A core that missed this period still had the values of its sample before.
        const bool whole = std::ranges::all_of(tracks, [&](const Track& track) {
            const RecordRing::Number later = track.ring.firstAfter(time + slack);
            const std::size_t size = track.ring.recordSize();
            data.resize(data.size() + size);
            return later > 0 && track.ring.read(later - 1, 0, std::span(data).last(size));
        });
        if (whole) return time;
        data.resize(start);
        after = time;
    }
}

}  // namespace bumpless::state
