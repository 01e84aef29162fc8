#include "runtime/linux/controller/application/recordings.h"

#include <algorithm>

#include "runtime/linux/controller/application/application.h"
#include "runtime/linux/controller/refusal.h"

namespace bumpless::controller {

using state::Recording;

namespace {

constexpr std::size_t kMaxRecordings = 32;
constexpr std::size_t kMaxMemory = 256 << 20;

/// How much of the room it takes, by whichever limit it is nearer to.
std::uint64_t shareOf(const protocol::Recording& recording) {
    return std::max<std::uint64_t>(Recording::memoryFor(recording), kMaxMemory / kMaxRecordings);
}

}  // namespace

Recordings::~Recordings() { follow(nullptr); }

void Recordings::setSampling(Recording& entry, bool on) {
    if (entry.definition.application == 0) return;
    for (Recording::Track& track : entry.tracks) application_->values().setSampling(track.sampler, on);
}

void Recordings::follow(Application* application, const state::Relocation& relocate) {
    const std::lock_guard lock(mutex_);
    for (auto& [name, entry] : entries_) setSampling(entry, false);
    application_ = application;
    for (auto& [name, entry] : entries_) {
        entry.follow(application ? application->identity() : 0, relocate);
        setSampling(entry, true);
    }
}

void Recordings::drop(Entries::iterator entry) {
    setSampling(entry->second, false);
    entries_.erase(entry);
}

void Recordings::dropIdle(Nanos longerThan, const std::function<bool()>& needed) {
    while (!entries_.empty() && needed()) {
        const auto idlest =
            std::ranges::min_element(entries_, {}, [](const auto& each) { return each.second.lastUse; });
        if (os::monotonicNow() - idlest->second.lastUse <= longerThan) return;
        drop(idlest);
    }
}

bool Recordings::dropOfGreediest(const protocol::Recording& wanted, const std::string& user) {
    std::map<std::string, std::uint64_t> shares;
    for (const auto& [name, entry] : entries_) shares[entry.user] += shareOf(entry.definition);
    const auto greediest = std::ranges::max_element(
        entries_, {}, [&](const auto& each) { return std::pair(shares[each.second.user], -each.second.lastUse); });
    if (greediest == entries_.end() || shares[greediest->second.user] <= shares[user] + shareOf(wanted)) return false;
    drop(greediest);
    return true;
}

void Recordings::open(const protocol::Recording& wanted, const std::string& user) {
    const std::lock_guard lock(mutex_);
    if (!application_) throw Refusal(protocol::noApplication());
    if (wanted.application != application_->identity()) {
        throw Refusal(protocol::applicationChanged());
    }
    refuseIf(Recording::obstacleTo(wanted));
    refuseIf(application_->values().check(wanted.ranges));

    if (const auto old = entries_.find(wanted.name); old != entries_.end()) {
        old->second.lastUse = os::monotonicNow();
        if (old->second.definition == wanted) return;
        drop(old);
    }
    const auto full = [&] {
        std::uint64_t memory = Recording::memoryFor(wanted);
        for (const auto& [name, entry] : entries_) memory += Recording::memoryFor(entry.definition);
        return entries_.size() >= kMaxRecordings || memory > kMaxMemory;
    };
    dropIdle(Recording::kKept, full);
    while (full()) {
        if (dropOfGreediest(wanted, user)) continue;
        throw Refusal(
            msg("the controller keeps at most %1 recordings, in %2 MiB; record fewer variables, or less often",
                kMaxRecordings, kMaxMemory >> 20));
    }
    Entry& entry = entries_.try_emplace(wanted.name, wanted, os::monotonicNow()).first->second;
    entry.user = user;
    setSampling(entry, true);
}

protocol::Records Recordings::fetch(const protocol::RecordsWanted& wanted) {
    const std::lock_guard lock(mutex_);
    const auto found = entries_.find(wanted.name);
    if (found == entries_.end()) return {};
    Recording& entry = found->second;
    entry.lastUse = os::monotonicNow();
    dropIdle(Recording::kAbandoned, [] { return true; });
    return entry.fetch(wanted.after, protocol::kMaxValueBytes);
}

}  // namespace bumpless::controller
