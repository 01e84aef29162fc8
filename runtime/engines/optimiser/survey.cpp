#include "runtime/engines/optimiser/survey.h"

#include <algorithm>

#include "runtime/engines/optimiser/bytecode.h"

namespace bumpless::optimiser {

using bytecode::Op;

Survey::Survey(const bytecode::Core& core) : core_(core), bases_(core.routines.size()), isTask_(core.routines.size()) {
    for (const bytecode::Range& area : {core.inputs, core.outputs, core.markers}) {
        if (area.offset + area.size > core.writableSize)
            areas_.push_back({area.offset, area.offset + area.size, 0, true, false});
    }
    std::vector<std::uint32_t> pointerSlots;
    for (std::uint32_t routine = 0; routine < core.routines.size(); ++routine) collectAreas(routine, pointerSlots);
    joinAreas();
    for (const std::uint32_t slot : pointerSlots) {
        if (const Area* area = areaAt(std::uint32_t(initialBits(slot, 4))))
            areas_[area - areas_.data()].isRegular = false;
    }

    for (const bytecode::Task& task : core.tasks) {
        bases_[task.routine] = {0, 0};
        isTask_[task.routine] = true;
    }
    for (auto routine = std::uint32_t(core.routines.size()); routine-- > 0;) {
        if (bases_[routine].isCalled()) followCalls(routine);
    }
}

void Survey::collectAreas(std::uint32_t routine, std::vector<std::uint32_t>& pointerSlots) {
    const std::size_t first = areas_.size();
    forEachInstruction(core_, routine, [&](std::uint32_t, bytecode::Head head, const std::uint32_t* words) {
        int position = 0;
        forEachSlot(head, words, [&](const SlotUse& use) {
            const bool isCounter = position++ == 1 && head.op == Op::Step;
            const bool isWritten = use.isResult || isCounter || head.op == Op::CallBlock;
            if (use.slot & bytecode::kInInstance || use.size == 0) return;
            if (isWritten && use.slot < bytecode::kNowOffset + sizeof(std::int64_t)) isClockSteady_ = false;
            if (use.slot + use.size <= core_.writableSize) return;
            const Area area{use.slot, use.slot + use.size, routine, isWritten || use.slot < core_.writableSize,
                            !use.isBlock && !isCounter && use.slot >= core_.writableSize};
            areas_.push_back(area);
            const bool mayBePointer = use.letter == 'p' || head.op == Op::Store || head.op == Op::Move;
            if (mayBePointer && use.size == 4 && !use.isResult && !isReal(head.type)) pointerSlots.push_back(use.slot);
        });
    });
    const auto own = areas_.begin() + std::ptrdiff_t(first);
    std::sort(own, areas_.end());
    areas_.erase(std::unique(own, areas_.end()), areas_.end());
}

void Survey::joinAreas() {
    std::ranges::sort(areas_, {}, &Area::begin);
    std::size_t count = 0;
    for (const Area next : areas_) {
        if (count == 0 || areas_[count - 1].end <= next.begin) {
            areas_[count++] = next;
            continue;
        }
        Area& area = areas_[count - 1];
        area.isRegular &=
            next.isRegular && next.begin == area.begin && next.end == area.end && next.routine == area.routine;
        area.isWritten |= next.isWritten;
        area.end = std::max(area.end, next.end);
    }
    areas_.resize(count);
    areas_.shrink_to_fit();
}

void Survey::followCalls(std::uint32_t routine) {
    const Bases own = bases_[routine];
    forEachInstruction(core_, routine, [&](std::uint32_t, bytecode::Head head, const std::uint32_t* words) {
        Bases seen{0, 0};
        if (head.op == Op::CallBlock) {
            const std::uint32_t offset = words[2] & ~bytecode::kInInstance;
            seen = words[2] == offset ? Bases{offset, offset} : Bases{own.lowest + offset, own.highest + offset};
        } else if (head.op == Op::CallThrough) {
            const std::uint32_t count = goodPointers(core_.routines[words[1]].instanceSize, core_.writableSize);
            if (count == 0) return;
            seen = {bytecode::kSystemSize, bytecode::kSystemSize + count - 1};
        } else if (head.op != Op::Call) {
            return;
        }
        Bases& callee = bases_[words[1]];
        callee = {std::min(callee.lowest, seen.lowest), std::max(callee.highest, seen.highest)};
    });
}

const Survey::Area* Survey::areaAt(std::uint32_t offset) const {
    if (offset < core_.writableSize) return nullptr;
    const auto after = std::ranges::upper_bound(areas_, offset, {}, &Area::begin);
    return after == areas_.begin() || after[-1].end <= offset ? nullptr : &after[-1];
}

std::uint64_t Survey::initialBits(std::uint32_t offset, std::uint32_t size) const {
    std::uint64_t bits = 0;
    for (std::uint32_t i = 0; i < size && offset + i < core_.initial.size(); ++i)
        bits |= std::uint64_t{core_.initial[offset + i]} << 8 * i;
    return bits;
}

}  // namespace bumpless::optimiser
