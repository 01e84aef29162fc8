#include <algorithm>
#include <utility>

#include "runtime/engines/optimiser/passes.h"

namespace bumpless::optimiser {
namespace {

constexpr std::size_t kLongestRepeatedTest = 12;
constexpr std::size_t kLongestLoop = 2000;
/// How often an instruction may be looked at, on average, as a part of the loops around it.
constexpr std::size_t kEffort = 8;

bool closesLoop(const Instruction& step, const Instruction& next, const Bases& bases) {
    return step.out.isValue() && step.in[1].isConstant() && !bases.mayOverlap(step.in[0], step.in[2]) &&
           next.code == Code::Branch && next.negated && next.goesBack && next.in[0].is(step.out);
}

void spellOutStep(const Instruction& step, Routine& routine) {
    const auto compute = [&](Code code, Scalar type, const Operand& a, const Operand& b) {
        const Operand out = routine.newValue(code == Code::Add ? a.size : 1);
        routine.code.push_back({.code = code, .type = type, .out = out, .in = {a, b}});
        return out;
    };
    const auto compare = [&](Code code, const Operand& a, const Operand& b) { return compute(code, step.type, a, b); };
    const auto join = [&](Code code, const Operand& a, const Operand& b) { return compute(code, Scalar::Bool, a, b); };
    const Operand &counter = step.in[0], &by = step.in[1], &limit = step.in[2];
    const Operand next = compute(Code::Add, step.type, counter, by);
    const Operand downwards = compare(Code::Less, by, constant(0, by.size));
    const Operand fell = compare(Code::Less, next, counter);
    const Operand unwrapped = join(Code::Equal, downwards, fell);
    const Operand reached = compare(Code::Equal, next, limit);
    const Operand before = join(Code::Xor, downwards, compare(Code::Less, next, limit));
    const Operand within = join(Code::And, unwrapped, join(Code::Or, reached, before));
    routine.code.push_back(move(counter, next));
    routine.code.push_back(move(step.out, within));
}

/// For `jump test; top: ...; test: ...; branch top`, appends a copy of the test in place of the jump.
bool repeatTest(const std::vector<Instruction>& code, std::size_t jump, std::size_t test, Routine& routine,
                std::vector<std::uint32_t>& exits) {
    std::size_t end = test + 1;
    while (end - test <= kLongestRepeatedTest && !code[end].endsBlock() && code[end].code != Code::Step) ++end;
    const Instruction &branch = code[end], &top = code[jump + 1];
    if (branch.code != Code::Branch || top.code != Code::Label || branch.destination != top.destination) return false;

    std::vector<std::pair<Operand, Operand>> copies;
    for (std::size_t i = test + 1; i <= end; ++i) {
        Instruction& copy = routine.code.emplace_back(code[i]);
        for (Operand& operand : copy.in) {
            for (const auto& [original, renamed] : copies) operand = operand.is(original) ? renamed : operand;
        }
        if (!copy.out.isValue()) continue;
        copies.emplace_back(copy.out, routine.newValue(copy.out.size));
        copy.out = copies.back().second;
    }
    if (exits[end] == 0) exits[end] = routine.labels++;
    Instruction& skip = routine.code.back();
    skip.negated = !skip.negated;
    skip.goesBack = false;
    skip.destination = exits[end];
    return true;
}

std::vector<std::uint32_t> positionsOfLabels(const Routine& routine) {
    std::vector<std::uint32_t> positions(routine.labels);
    for (std::uint32_t i = 0; i < routine.code.size(); ++i) {
        if (routine.code[i].code == Code::Label) positions[routine.code[i].destination] = i;
    }
    return positions;
}

}  // namespace

void shapeLoops(Routine& routine) {
    const auto isOfLoop = [](const Instruction& each) { return each.goesBack || each.code == Code::Step; };
    if (std::ranges::none_of(routine.code, isOfLoop)) return;
    const std::vector<std::uint32_t> positions = positionsOfLabels(routine);
    const std::vector<Instruction> code = std::exchange(routine.code, {});
    routine.code.reserve(code.size());
    std::vector<std::uint32_t> exits(code.size());
    for (std::size_t i = 0; i < code.size(); ++i) {
        Instruction instruction = code[i];
        if (instruction.code == Code::Step && closesLoop(instruction, code[i + 1], routine.bases)) {
            const Instruction& branch = code[++i];
            instruction.code = Code::Loop;
            instruction.out = instruction.in[0];
            instruction.checksValue = instruction.goesBack = true;
            instruction.pc = branch.pc;
            instruction.destination = branch.destination;
        }
        if (instruction.code == Code::Step) {
            spellOutStep(instruction, routine);
            continue;
        }
        // Only a loop that is entered at its top can be reasoned about.
        const bool entersLoop = instruction.code == Code::Jump && !instruction.goesBack;
        if (entersLoop && repeatTest(code, i, positions[instruction.destination], routine, exits)) continue;
        routine.code.push_back(instruction);
        if (exits[i] != 0) routine.code.push_back(label(exits[i]));
    }
}

std::vector<std::uint32_t> findLoops(const Routine& routine) {
    const std::vector<Instruction>& code = routine.code;
    struct Sources {
        std::uint32_t first = UINT32_MAX, last = 0;
    };
    std::vector<Sources> sources(routine.labels);
    for (std::uint32_t i = 0; i < code.size(); ++i) {
        const auto note = [&](std::uint32_t to) { sources[to] = {std::min(sources[to].first, i), i}; };
        if (code[i].jumps()) note(code[i].destination);
        for (std::uint32_t k = 0; code[i].code == Code::Switch && k < code[i].count; ++k)
            note(routine.cases[code[i].destination + k]);
    }
    std::vector<std::uint32_t> ends(code.size());
    std::size_t effort = kEffort * code.size();
    for (auto top = std::uint32_t(code.size()); top-- > 0;) {
        if (code[top].code != Code::Label) continue;
        const std::uint32_t end = sources[code[top].destination].last;
        if (end <= top || end - top > std::min(kLongestLoop, effort)) continue;
        effort -= end - top;
        const auto isEntrance = [&](const Instruction& each) {
            return each.code == Code::Label &&
                   (sources[each.destination].first < top || sources[each.destination].last > end);
        };
        if (std::none_of(&code[top + 1], &code[end], isEntrance)) ends[top] = end;
    }
    return ends;
}

}  // namespace bumpless::optimiser
