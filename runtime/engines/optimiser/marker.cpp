#include "runtime/engines/optimiser/marker.h"

#include <algorithm>

#include "runtime/engines/optimiser/bytecode.h"

namespace bumpless::optimiser {
namespace {

/// Up to this many bytes, it is cheaper to assume that an instruction has written them than to mark each time it does.
constexpr std::uint32_t kMostAssumed = 256;

/// Sorts the ranges, and joins those that are at most `gap` bytes apart.
std::vector<bytecode::Range> joinRanges(std::vector<bytecode::Range> ranges, std::uint32_t gap) {
    std::ranges::sort(ranges, {}, &bytecode::Range::offset);
    std::vector<bytecode::Range> joined;
    for (const bytecode::Range& next : ranges) {
        if (joined.empty() || joined.back().offset + joined.back().size + gap < next.offset) joined.push_back(next);
        bytecode::Range& last = joined.back();
        last.size = std::max(last.size, next.offset + next.size - last.offset);
    }
    return joined;
}

/// An instance can lie beyond the variables, and a write at the very end can mark one card more.
std::uint32_t sizeOfCardMap(const bytecode::Core& core) {
    return (bytecode::cardsFor(core.memorySize) / bytecode::kCardsInGroup + 1) * bytecode::kCardsInGroup;
}

}  // namespace

Marker::Marker(const bytecode::Core& core, Workspace& workspace)
    : core_(core), map_(workspace.reserveZeros(sizeOfCardMap(core))) {
    for (const bytecode::Range& area : {{0, bytecode::kSystemSize}, core.inputs, core.outputs}) leaveUnmarked(area);
    noteExchange(core.precycle);
    noteExchange(core.postcycle);
}

/// These run straight from the bytecode, which marks nothing.
void Marker::noteExchange(std::uint32_t routine) {
    using bytecode::Op;
    forEachInstruction(core_, routine, [&](std::uint32_t, bytecode::Head head, const std::uint32_t* words) {
        const bool calls = head.op == Op::Call || head.op == Op::CallBlock || head.op == Op::CallThrough;
        if (calls || head.op == Op::Store) return leaveUnmarked({0, core_.writableSize});
        forEachSlot(head, words, [&](const SlotUse& use) {
            if (use.isResult || head.op == Op::Step) leaveUnmarked({use.slot, use.size});
        });
    });
}

void Marker::leaveUnmarked(bytecode::Range range) {
    if (range.size > 0 && range.offset < core_.writableSize)
        unmarked_.push_back({range.offset, std::min(range.size, core_.writableSize - range.offset)});
}

Instruction Marker::markOf(Space space, bytecode::Range range) const {
    return {.code = Code::Mark,
            .destination = map_,
            .in = {Operand{.space = space, .isBlock = true, .size = range.size, .at = range.offset}}};
}

void Marker::addMarks(Routine& routine) {
    std::vector<Instruction> body;
    std::vector<bytecode::Range> inInstance;
    for (Instruction& each : routine.code) {
        // A callee marks for itself.
        const Operand written = each.calls() ? Operand{} : each.written();
        const bytecode::Range range{std::uint32_t(written.at), written.size};
        if (each.code == Code::Store && (each.checksPointer || range.size > kMostAssumed)) {
            each.destination = map_;
        } else if (written.isStored() && range.size > kMostAssumed) {
            body.push_back(markOf(written.space, range));
        } else if (written.space == Space::Instance) {
            inInstance.push_back(range);
        } else if (written.space == Space::Memory) {
            leaveUnmarked(range);
        }
        body.push_back(each);
    }
    routine.code.clear();
    for (const bytecode::Range& range : joinRanges(std::move(inInstance), bytecode::kCardSize))
        routine.code.push_back(markOf(Space::Instance, range));
    routine.code.insert(routine.code.end(), body.begin(), body.end());
}

bytecode::CardPlan Marker::plan() const { return {map_, joinRanges(unmarked_, 0)}; }

}  // namespace bumpless::optimiser
