#include "runtime/core/state/carry.h"

#include <algorithm>
#include <cctype>
#include <utility>

#include "runtime/core/bytecode/scalars.h"

namespace bumpless::state {

using scan::CoreState;

namespace {

std::optional<std::size_t> findNamed(const auto& list, const std::string& name) {
    const auto lower = [](unsigned char letter) { return std::tolower(letter); };
    const auto found = std::ranges::find_if(
        list, [&](const auto& each) { return std::ranges::equal(each.name, name, {}, lower, lower); });
    return found == list.end() ? std::nullopt : std::optional<std::size_t>(found - list.begin());
}

}  // namespace

Message Carry::obstacle(const Forces& forces) const {
    const auto isSound = [&](const protocol::ChangePlan::Move& move) {
        return from_.isVariable(move.from) && to_.isVariable(move.to) && move.from.size == move.to.size;
    };
    const auto isPointer = [&](const protocol::ChangePlan::Pointer& pointer) {
        return from_.isVariable(pointer.place) && pointer.place.size == sizeof(std::uint32_t);
    };
    if (!std::ranges::all_of(plan_.moves, isSound) || !std::ranges::all_of(plan_.pointers, isPointer)) {
        return msg("the plan of the change does not fit the two applications");
    }
    for (const auto& pointer : plan_.pointers) {
        const auto value =
            bytecode::load<std::uint32_t>(&from_.list[pointer.place.core]->variables()[pointer.place.offset]);
        if (Message found = plan_.obstacleIn(pointer, value); !found.empty()) return found;
    }
    return plan_.obstacleIn(forces);
}

Forces Carry::moveForces(Forces forces) const {
    for (scan::Assignment& force : forces) force.range = *plan_.relocate(force.range);
    return forces;
}

void Carry::moveState(Nanos now) const {
    for (const auto& [from, to] : plan_.moves) {
        scan::Core& destination = *to_.list[to.core];
        if (to.bit) {
            scan::Assignment bit{to, {0}};
            from_.list[from.core]->read(from, bit.value);
            destination.write({&bit, 1});
        } else {
            from_.list[from.core]->read(from, destination.variables().subspan(to.offset, to.size));
        }
    }
    for (std::size_t core = 0; core < to_.list.size(); ++core) moveProgress(core, now);
}

void Carry::moveProgress(std::size_t core, Nanos now) const {
    const bytecode::Core& code = to_.image.cores[core];
    const auto origin = findNamed(from_.image.cores, code.name);
    scan::Progress old, next;
    if (origin) {
        from_.list[*origin]->save(old);
        next = old;
    } else if (std::ranges::any_of(from_.list, [](const scan::Core* each) { return each->nextDue().has_value(); })) {
        next.state = CoreState::Running;
    }
    // A fault's place means nothing in other code.
    if (std::exchange(next.fault, {})) next.state = CoreState::Stopped;
    const bool windingUp = origin && from_.list[*origin]->report().windingUp;

    next.tasks.clear();
    for (const bytecode::Task& task : code.tasks) {
        scan::Progress::Task& progress = next.tasks.emplace_back();
        progress.due = now - now % task.intervalNs + task.intervalNs;
        if (const auto same = origin ? findNamed(from_.image.cores[*origin].tasks, task.name) : std::nullopt) {
            progress.scans = old.tasks[*same].scans;
            if (from_.image.cores[*origin].tasks[*same].intervalNs == task.intervalNs)
                progress.due = old.tasks[*same].due;
        }
        // An online change is no start: it has no first scan and no wind-up phase.
        if (!windingUp) progress.scans = std::max<std::uint64_t>({progress.scans, to_.image.startUp.windUpScans, 1});
    }
    if (!from_.list.empty()) {
        std::ranges::copy(from_.list[origin.value_or(0)]->variables().first(bytecode::kSystemSize),
                          to_.list[core]->variables().begin());
    }
    to_.list[core]->restore(next);
}

}  // namespace bumpless::state
