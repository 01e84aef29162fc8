#include "runtime/host/carry.h"

#include <strings.h>

#include <algorithm>
#include <utility>

#include "runtime/host/refusal.h"
#include "runtime/vm/scalars.h"

namespace bumpless::host {

using scan::CoreState;
using scan::Nanos;
using scan::Range;

namespace {

bool isVariable(const Range& range, const Carry::Side& side) {
    return range.core < side.cores.size() && side.cores[range.core]->contains(range) &&
           range.offset >= vm::kSystemSize && range.offset + range.size <= side.image.cores[range.core].writableSize;
}

void refuseIf(const std::string& obstacle) {
    if (!obstacle.empty()) throw Refusal(obstacle);
}

std::optional<std::size_t> findNamed(const auto& list, const std::string& name) {
    const auto found =
        std::ranges::find_if(list, [&](const auto& each) { return strcasecmp(each.name.c_str(), name.c_str()) == 0; });
    return found == list.end() ? std::nullopt : std::optional<std::size_t>(found - list.begin());
}

}  // namespace

Carry::Carry(const protocol::ChangePlan& plan, Side from, Side to)
    : plan_(plan), from_(std::move(from)), to_(std::move(to)) {
    const auto isSound = [&](const protocol::ChangePlan::Move& move) {
        return isVariable(move.from, from_) && isVariable(move.to, to_) && move.from.size == move.to.size;
    };
    const auto isPointer = [&](const protocol::ChangePlan::Pointer& pointer) {
        return isVariable(pointer.place, from_) && pointer.place.size == sizeof(std::uint32_t);
    };
    if (!std::ranges::all_of(plan.moves, isSound) || !std::ranges::all_of(plan.pointers, isPointer)) {
        throw Refusal("the plan of the change does not fit the two applications");
    }
    for (const auto& pointer : plan.pointers) {
        const auto value = vm::load<std::uint32_t>(&from_.cores[pointer.place.core]->variables()[pointer.place.offset]);
        refuseIf(plan.obstacleIn(pointer, value));
    }
}

std::vector<scan::Assignment> Carry::moveForces(std::vector<scan::Assignment> forces) const {
    refuseIf(plan_.obstacleIn(forces));
    for (scan::Assignment& force : forces) force.range = *plan_.relocate(force.range);
    return forces;
}

void Carry::moveState(Nanos now) const {
    for (const auto& [from, to] : plan_.moves) {
        scan::Core& target = *to_.cores[to.core];
        if (to.bit) {
            scan::Assignment bit{to, {0}};
            from_.cores[from.core]->read(from, bit.value);
            target.write({&bit, 1});
        } else {
            from_.cores[from.core]->read(from, target.variables().subspan(to.offset, to.size));
        }
    }
    for (std::size_t core = 0; core < to_.cores.size(); ++core) moveProgress(core, now);
}

void Carry::moveProgress(std::size_t core, Nanos now) const {
    const vm::Core& code = to_.image.cores[core];
    const auto origin = findNamed(from_.image.cores, code.name);
    scan::Progress old, next;
    if (origin) {
        from_.cores[*origin]->save(old);
        next = old;
    } else if (std::ranges::any_of(from_.cores, [](const scan::Core* each) { return each->nextDue().has_value(); })) {
        next.state = CoreState::Running;
    }
    // A fault's place means nothing in other code.
    if (std::exchange(next.fault, {})) next.state = CoreState::Stopped;
    const bool windingUp = origin && from_.cores[*origin]->report().windingUp;

    next.tasks.clear();
    for (const vm::Task& task : code.tasks) {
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
    if (!from_.cores.empty()) {
        std::ranges::copy(from_.cores[origin.value_or(0)]->variables().first(vm::kSystemSize),
                          to_.cores[core]->variables().begin());
    }
    to_.cores[core]->restore(next);
}

}  // namespace bumpless::host
