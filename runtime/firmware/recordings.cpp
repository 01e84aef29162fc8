#include "runtime/firmware/recordings.h"

#include <algorithm>

#include "runtime/firmware/memory.h"

namespace bumpless::firmware {

using state::Recording;

namespace {

constexpr std::size_t kMaxRecordings = 16;
constexpr Nanos kLeastKept = Recording::kKept / 16;
/// So that one answer does not keep other clients off the line for long.
constexpr std::size_t kAnswerSize = 2048;

/// With what it needs beside its rings, so that making it cannot fail half way.
std::uint64_t roomFor(const protocol::Recording& wanted, Nanos kept) {
    std::uint64_t room = Recording::memoryFor(wanted, kept) + 1024;
    for (const protocol::Range& range : wanted.ranges) room += sizeof range + range.size;
    return room;
}

}  // namespace

void Recordings::follow(Application& next, const state::Relocation& relocate) {
    for (const auto& entry : entries_) {
        entry->follow(next.identity(), relocate);
        if (entry->definition.application == 0) continue;
        for (Recording::Track& track : entry->tracks) next.attach(track.sampler);
    }
}

Recordings::Entries::iterator Recordings::find(const std::string& name) {
    const auto entry = std::ranges::find_if(entries_, [&](const auto& each) { return each->definition.name == name; });
    if (entry != entries_.end()) (*entry)->lastUse = board::now();
    return entry;
}

Problem Recordings::drop(Application& application, Entries::iterator entry) {
    (*entry)->definition.application = 0;
    for (Recording::Track& track : (*entry)->tracks) {
        if (Problem problem = application.setSampling(track.sampler, false); !problem.empty()) return problem;
    }
    entries_.erase(entry);
    return {};
}

bool Recordings::dropIdlest(Application& application) {
    const auto idlest = std::ranges::min_element(entries_, {}, [](const auto& each) { return each->lastUse; });
    return idlest != entries_.end() && board::now() - (*idlest)->lastUse > Recording::kKept &&
           drop(application, idlest).empty();
}

Problem Recordings::open(Application& application, const protocol::Recording& wanted) {
    Problem problem = Recording::obstacleTo(wanted);
    if (const auto refused = application.values().check(wanted.ranges); refused && problem.empty())
        return refused->message;
    if (const auto old = find(wanted.name); problem.empty() && old != entries_.end()) {
        if ((*old)->definition == wanted) return {};
        problem = drop(application, old);
    }
    if (!problem.empty()) return problem;

    // It keeps less time rather than take all the room that is left.
    Heap& heap = memory::forRecordings();
    const auto crowds = [&](Nanos kept) { return roomFor(wanted, kept) > heap.largestFree() / 2; };
    while ((entries_.size() >= kMaxRecordings || crowds(Recording::kKept)) && dropIdlest(application)) {
    }
    Nanos kept = Recording::kKept;
    while (kept > kLeastKept && crowds(kept)) kept /= 2;
    if (entries_.size() >= kMaxRecordings) return msg("the board keeps at most %1 recordings", kMaxRecordings);

    std::unique_ptr<Recording> entry;
    if (roomFor(wanted, kept) <= heap.largestFree()) {
        memory::within(heap, [&] { entry = std::make_unique<Recording>(wanted, board::now(), kept); });
    }
    if (!entry) {
        return msg(
            "the recording needs %1 bytes, and the board has %2 available; record fewer variables, or less often",
            roomFor(wanted, kept), heap.largestFree());
    }
    Recording& added = *entries_.emplace_back(std::move(entry));
    for (Recording::Track& track : added.tracks) {
        if (problem.empty()) problem = application.setSampling(track.sampler, true);
    }
    if (!problem.empty()) added.definition.application = 0;
    return problem;
}

protocol::Records Recordings::fetch(const protocol::RecordsWanted& wanted) {
    const auto entry = find(wanted.name);
    return entry == entries_.end() ? protocol::Records{} : (*entry)->fetch(wanted.after, kAnswerSize);
}

}  // namespace bumpless::firmware
