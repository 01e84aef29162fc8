#include "app/local_station/guest/tuning.h"

#include <sched.h>
#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <span>

#include "runtime/core/message_error.h"
#include "runtime/linux/os/files.h"

namespace bumpless::guest {
namespace {

using Level = Remark::Level;

constexpr int kRaisedNice = -15;

bool has(const Cores& cores, unsigned core) { return std::ranges::find(cores, core) != cores.end(); }

const Neighbour* ownerOf(unsigned core, const Host& host) {
    const auto owner = std::ranges::find_if(host.neighbours, [&](const auto& each) { return has(each.cores, core); });
    return owner == host.neighbours.end() ? nullptr : &*owner;
}

void checkFree(const CoreWish& wish, const Host& host) {
    for (const unsigned core : *wish.cores) {
        const std::string file = settingsFile(wish.unit);
        if (!has(host.cores, core))
            throw MessageError(msg("%1 asks for core %2, but this host has only %3", file, core, listOf(host.cores)));
        if (const Neighbour* owner = ownerOf(core, host)) {
            throw MessageError(msg("%1 asks for core %2, which is assigned to %3", file, core, owner->name));
        }
    }
}

Remark remarkOn(const CoreWish& wish, const Cores& given, const Host& host) {
    if (!given.empty()) {
        const bool leavesOne = std::ranges::any_of(host.cores, [&](unsigned core) { return !ownerOf(core, host); });
        if (leavesOne) return {Level::Good, msg("Cores"), Message::verbatim(listOf(given))};
        return {Level::Warning, msg("Cores"), msg("%1; none is left for the host itself", listOf(given))};
    }
    if (wish.cores) return {Level::Warning, msg("Cores"), msg("none of its own, as guest.json asks")};
    return {
        Level::Warning, msg("Cores"),
        msg("none of its own: this host has too few (%1; each guest needs two, and the host one)", host.cores.size())};
}

void confine(int thread, std::span<const unsigned> cores) {
    cpu_set_t set;
    CPU_ZERO(&set);
    for (const unsigned core : cores) CPU_SET(core, &set);
    if (sched_setaffinity(thread, sizeof set, &set) != 0) {
        os::throwSystemError(msg("cannot assign core %1", listOf({cores.begin(), cores.end()})));
    }
}

bool makeRealTime(int thread, unsigned priority) {
    const sched_param parameters{static_cast<int>(priority)};
    return sched_setscheduler(thread, SCHED_FIFO | SCHED_RESET_ON_FORK, &parameters) == 0;
}

}  // namespace

Cores freeCores(const Host& host) {
    Cores free(host.cores.rbegin(), host.cores.rend());
    std::erase_if(free, [&](unsigned core) { return ownerOf(core, host) != nullptr; });
    std::ranges::stable_partition(free, [&](unsigned core) { return has(host.isolated, core); });
    if (!free.empty()) free.pop_back();
    return free;
}

std::vector<Assignment> assignCores(const std::vector<CoreWish>& wishes, const Host& host) {
    Host planned = host;
    std::vector<Assignment> assignments(wishes.size());
    // Those that name their cores come first, so that a choice of ours is never in their way.
    for (const bool named : {true, false}) {
        for (std::size_t i = 0; i < wishes.size(); ++i) {
            if (wishes[i].cores.has_value() != named) continue;
            if (named) checkFree(wishes[i], planned);
            Cores& cores = assignments[i].cores = wishes[i].cores.value_or(freeCores(planned));
            cores.resize(cores.size() < kVirtualCpus ? 0 : kVirtualCpus);
            if (!named) std::ranges::sort(cores);
            planned.neighbours.push_back({wishes[i].unit.path, cores});
        }
    }
    for (std::size_t i = 0; i < wishes.size(); ++i) {
        assignments[i].remark = remarkOn(wishes[i], assignments[i].cores, planned);
    }
    return assignments;
}

void pin(int pid, const Cores& cores) {
    if (cores.empty()) return;
    confine(pid, cores);
    const std::vector<int> threads = virtualCpuThreads(pid);
    for (std::size_t i = 0; i < threads.size(); ++i) confine(threads[i], std::span(&cores.at(i), 1));
}

Remark raisePriority(int pid, unsigned priority, bool hasCores) {
    if (priority == 0) return {Level::Warning, msg("Priority"), msg("normal, as guest.json asks")};
    const std::vector<int> threads = virtualCpuThreads(pid);
    if (hasCores && makeRealTime(pid, mainThreadPriority(priority)) &&
        std::ranges::all_of(threads, [&](int thread) { return makeRealTime(thread, priority); })) {
        return {Level::Good, msg("Priority"), Message::verbatim("SCHED_FIFO " + std::to_string(priority))};
    }
    const auto favour = [](int thread) { return setpriority(PRIO_PROCESS, thread, kRaisedNice) == 0; };
    const bool favoured = favour(pid) && std::ranges::all_of(threads, favour);
    // Where the scheduler groups by session, a nice value counts only within its group.
    if (favoured) std::ofstream("/proc/" + std::to_string(pid) + "/autogroup") << kRaisedNice;
    const Message lack =
        hasCores ? msg("an rtprio limit of %1", mainThreadPriority(priority)) : msg("cores of its own");
    return {Level::Warning, msg("Priority"),
            favoured ? msg("nice %1; real-time priority needs %2", kRaisedNice, lack)
                     : msg("normal; real-time priority needs %1", lack)};
}

}  // namespace bumpless::guest
