#include "runtime/engines/optimiser/optimiser.h"

#include <algorithm>
#include <utility>

#include "runtime/engines/optimiser/passes.h"

namespace bumpless::optimiser {
namespace {

// In instructions. Beyond these, misses of the instruction cache cost more than the calls.
constexpr std::size_t kLongestInlined = 160, kMostGrowthOfRoutine = 1000, kGrowthOfAnyCore = 4000;

/// In instructions: about a millisecond on a PC.
constexpr std::uint64_t kWorkPerPoll = 1 << 20;
constexpr std::uint32_t kBytesPerInstruction = 4;

void appendBody(const bytecode::Core& core, Routine& caller, const Instruction& call, const Routine& callee) {
    const std::uint32_t firstLabel = std::exchange(caller.labels, caller.labels + callee.labels + 1);
    const std::uint32_t firstValue = std::exchange(caller.values, caller.values + callee.values);
    const std::uint32_t end = caller.labels - 1;
    const auto relocate = [&](Operand& operand) {
        if (operand.isValue()) operand.at += firstValue;
        if (operand.space != Space::Instance) return;
        operand.space = call.in[0].space;
        operand.at += call.in[0].at;
    };
    for (Instruction instruction : callee.code) {
        relocate(instruction.out);
        relocate(instruction.reach);
        for (Operand& operand : instruction.in) relocate(operand);
        if (instruction.jumps() || instruction.code == Code::Label) instruction.destination += firstLabel;
        if (instruction.code == Code::Return) instruction = {.code = Code::Jump, .destination = end};
        const bool needsBlame = instruction.mayFault() || instruction.goesBack || instruction.calls();
        if (needsBlame && !core.lineAt(instruction.pc)) instruction.pc = call.pc;
        caller.code.push_back(instruction);
    }
    caller.code.push_back(label(end));
}

/// Numbers the Values so that those which are never alive together share a number.
void packValues(Routine& routine) {
    std::vector<std::uint32_t> numbers(std::exchange(routine.values, 0)), free;
    for (Instruction& instruction : routine.code) {
        std::vector<std::uint32_t> dying;
        for (Operand& operand : instruction.in) {
            if (operand.isValue()) operand.at = numbers[operand.at];
            if (operand.isLast) dying.push_back(std::uint32_t(operand.at));
        }
        if (Operand& out = instruction.out; out.isValue()) {
            if (free.empty()) free.push_back(routine.values++);
            out.at = numbers[out.at] = free.back();
            if (!out.isLast) free.pop_back();
        }
        free.insert(free.end(), dying.begin(), dying.end());
    }
}

}  // namespace

void finish(Routine& routine) {
    buildSwitches(routine);
    packValues(routine);
}

Optimiser::Optimiser(const bytecode::Core& core)
    : core_(core),
      survey_(core),
      growthLeft_(kGrowthOfAnyCore + core.code.size() / 4),
      summaries_(core.routines.size()) {}

std::optional<Routine> Optimiser::next() {
    while (next_ < core_.routines.size() && !survey_.basesOf(next_).isCalled()) ++next_;
    if (next_ == core_.routines.size()) return std::nullopt;

    Routine routine = decode(core_, survey_, next_++);
    promoteTemporaries(routine, survey_);
    shapeLoops(routine);
    inlineCalls(routine);
    fuse(routine);
    for (int runs = std::ranges::any_of(routine.code, &Instruction::goesBack) ? 2 : 1; runs > 0; --runs) {
        propagate(routine);
        fuse(routine);
    }
    if (routine.code.size() <= kLongestInlined) small_[routine.index] = routine;
    summarise(routine);
    return routine;
}

void Optimiser::inlineCalls(Routine& routine) {
    if (std::ranges::none_of(routine.code, &Instruction::calls)) return;
    std::size_t room = std::min(kMostGrowthOfRoutine, growthLeft_);
    const std::vector<Instruction> code = std::exchange(routine.code, {});
    routine.code.reserve(code.size() + room);
    for (const Instruction& instruction : code) {
        const auto callee = instruction.code == Code::CallBlock ? small_.find(instruction.destination) : small_.end();
        if (callee == small_.end() || callee->second.code.size() > room) {
            Instruction& kept = routine.code.emplace_back(instruction);
            if (kept.calls()) {
                kept.in[1] = summaries_[kept.destination].written;
                kept.in[2] = {
                    .space = Space::Memory, .isBlock = true, .size = core_.routines[kept.destination].instanceSize};
            }
            continue;
        }
        room -= callee->second.code.size();
        growthLeft_ -= callee->second.code.size();
        appendBody(core_, routine, instruction, callee->second);
    }
}

void Optimiser::summarise(const Routine& routine) {
    const std::uint64_t instanceSize = core_.routines[routine.index].instanceSize;
    std::uint64_t own = 0, heaviestCallee = 0, begin = UINT32_MAX, end = 0;
    for (const Instruction& instruction : routine.code) {
        if (instruction.calls()) heaviestCallee = std::max(heaviestCallee, summaries_[instruction.destination].work);
        const bool copiesNothing = instruction.calls() || instruction.code == Code::Address;
        own += 1 + (copiesNothing ? 0
                                  : (instruction.out.size + instruction.in[0].size + instruction.in[1].size) /
                                        kBytesPerInstruction);
        for (const Operand& written : {instruction.written(), instruction.alsoWritten()}) {
            const bool moves = written.space == Space::Instance;
            const std::uint64_t first = written.at + (moves ? routine.bases.lowest : 0);
            const std::uint64_t last = written.at + written.size + (moves ? routine.bases.highest : 0);
            const bool isOwn = first >= routine.bases.lowest && last <= routine.bases.highest + instanceSize &&
                               (moves || routine.bases.isFixed());
            if (!written.isStored() || written.size == 0 || isOwn) continue;
            begin = std::min(begin, first);
            end = std::max(end, std::min<std::uint64_t>(last, core_.memorySize));
        }
    }
    begin = std::min(begin, end);
    summaries_[routine.index] = {
        own + heaviestCallee,
        {.space = Space::Memory, .isBlock = true, .size = std::uint32_t(end - begin), .at = begin}};
}

std::uint32_t Optimiser::ticksPerPoll() const {
    return std::uint32_t(1 + kWorkPerPoll / (1 + std::ranges::max(summaries_, {}, &Summary::work).work));
}

}  // namespace bumpless::optimiser
