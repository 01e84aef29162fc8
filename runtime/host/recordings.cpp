#include "runtime/host/recordings.h"

#include <algorithm>
#include <deque>

#include "runtime/host/application.h"
#include "runtime/host/refusal.h"
#include "runtime/scan/sampler.h"

namespace bumpless::host {

using protocol::Range;
using scan::RecordRing;

namespace {

// Twice the 10 s that a recorder may be away: it also needs time to start, and loses what it had not stored.
constexpr Nanos kKept = 20'000 * kMillisecond;
constexpr Nanos kAbandoned = 600'000 * kMillisecond;
constexpr std::uint32_t kLongestPeriodMs = 3'600'000;
constexpr std::size_t kMaxRecordings = 32, kMaxNameSize = 128;
constexpr std::size_t kMaxMemory = 256 << 20;

std::size_t sizeOf(std::span<const Range> ranges) {
    std::size_t size = 0;
    for (const Range& range : ranges) size += range.size;
    return size;
}

std::size_t capacityFor(std::uint32_t periodMs) { return kKept / kMillisecond / periodMs + 2; }

std::size_t memoryFor(const protocol::Recording& recording) {
    return RecordRing::wordsFor(sizeOf(recording.ranges), capacityFor(recording.periodMs)) * sizeof(RecordRing::Word);
}

}  // namespace

/// What one core contributes.
struct Recordings::Track {
    Track(std::span<const Range> ranges, std::uint32_t periodMs)
        : staging(sizeOf(ranges)),
          storage(RecordRing::wordsFor(staging.size(), capacityFor(periodMs))),
          ring(storage, staging.size()),
          sampler{periodMs * kMillisecond, ranges, staging.data(), &ring} {}

    protocol::Bytes staging;
    std::vector<RecordRing::Word> storage;
    RecordRing ring;
    scan::Sampler sampler;
};

struct Recordings::Entry {
    explicit Entry(const protocol::Recording& wanted) : definition(wanted) {
        for (std::span<const Range> rest = definition.ranges; !rest.empty();) {
            const std::size_t count = std::ranges::count(rest, rest.front().core, &Range::core);
            tracks.emplace_back(rest.first(count), definition.periodMs);
            rest = rest.subspan(count);
        }
    }

    /// Appends the first record after `after`, once every core has got that far, and gives its time.
    std::optional<std::int64_t> join(std::int64_t after, protocol::Bytes& data) const {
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

    protocol::Recording definition;  // its application is 0 once it has ended
    std::deque<Track> tracks;
    Nanos lastUse = monotonicNow();
};

Recordings::Recordings() = default;

Recordings::~Recordings() { follow(nullptr); }

void Recordings::setSampling(Entry& entry, bool on) {
    if (entry.definition.application == 0) return;
    for (Track& track : entry.tracks) application_->setSampling(track.sampler, on);
}

void Recordings::follow(Application* application, const Relocation& relocate) {
    const std::lock_guard lock(mutex_);
    for (auto& [name, entry] : entries_) setSampling(*entry, false);
    application_ = application;
    const protocol::ApplicationId identity = application ? application->identity() : 0;
    const auto moves = [&](Range& range) {
        const auto moved = relocate ? relocate(range) : std::nullopt;
        if (!moved || moved->core != range.core || moved->size != range.size) return false;
        range = *moved;
        return true;
    };
    for (auto& [name, entry] : entries_) {
        protocol::Recording& definition = entry->definition;
        if (definition.application == 0) continue;
        const bool goesOn = definition.application == identity || std::ranges::all_of(definition.ranges, moves);
        definition.application = goesOn ? identity : 0;
        setSampling(*entry, true);
    }
}

void Recordings::dropIdle(Nanos longerThan, const std::function<bool()>& needed) {
    while (!entries_.empty() && needed()) {
        const auto idlest =
            std::ranges::min_element(entries_, {}, [](const auto& each) { return each.second->lastUse; });
        if (monotonicNow() - idlest->second->lastUse <= longerThan) return;
        setSampling(*idlest->second, false);
        entries_.erase(idlest);
    }
}

void Recordings::open(const protocol::Recording& wanted) {
    const std::lock_guard lock(mutex_);
    if (!application_) throw Refusal("the controller has no application; download one first");
    if (wanted.application != application_->identity()) {
        throw Refusal("the controller now runs another application", Refusal::Code::ApplicationChanged);
    }
    if (wanted.periodMs == 0 || wanted.periodMs > kLongestPeriodMs) {
        throw Refusal("the period of a recording must be from 1 ms to 1 h");
    }
    if (wanted.name.size() > kMaxNameSize) throw Refusal("the name of the recording is too long");
    if (wanted.ranges.empty() || !std::ranges::is_sorted(wanted.ranges, {}, &Range::core)) {
        throw Refusal("a recording needs at least one variable, and its variables in the order of their cores");
    }
    application_->check(wanted.ranges);

    if (const auto old = entries_.find(wanted.name); old != entries_.end()) {
        old->second->lastUse = monotonicNow();
        if (old->second->definition == wanted) return;
        setSampling(*old->second, false);
        entries_.erase(old);
    }
    const auto full = [&] {
        std::size_t memory = memoryFor(wanted);
        for (const auto& [name, entry] : entries_) memory += memoryFor(entry->definition);
        return entries_.size() >= kMaxRecordings || memory > kMaxMemory;
    };
    dropIdle(kKept, full);
    if (full()) {
        throw Refusal("the controller keeps at most " + std::to_string(kMaxRecordings) + " recordings, in " +
                      std::to_string(kMaxMemory >> 20) + " MiB; record fewer variables, or less often");
    }
    setSampling(*entries_.emplace(wanted.name, std::make_unique<Entry>(wanted)).first->second, true);
}

protocol::Records Recordings::fetch(const protocol::RecordsWanted& wanted) {
    const std::lock_guard lock(mutex_);
    const auto found = entries_.find(wanted.name);
    if (found == entries_.end()) return {};
    Entry& entry = *found->second;
    entry.lastUse = monotonicNow();
    dropIdle(kAbandoned, [] { return true; });

    protocol::Records records;
    records.application = entry.definition.application;
    std::int64_t after = std::clamp<std::int64_t>(wanted.after, 0, INT64_MAX / 2);
    while (const auto time = entry.join(after, records.data)) {
        records.times.push_back(after = *time);
        records.more = records.data.size() >= protocol::kMaxAccessSize;
        if (records.more) break;
    }
    return records;
}

}  // namespace bumpless::host
