#include "runtime/engines/optimiser/bounds.h"

#include <algorithm>

namespace bumpless::optimiser {
namespace {

constexpr std::int64_t kLongestStep = 1 << 16;

}  // namespace

Operand boundedBy(const Instruction& branch) {
    if (branch.code != Code::Branch || branch.comparison < Code::Less || !isInteger(branch.type)) return {};
    const bool boundIsFirst = branch.in[0].isConstant();
    const Operand &variable = branch.in[boundIsFirst ? 1 : 0], &bound = branch.in[boundIsFirst ? 0 : 1];
    return variable.isStored() && bound.isConstant() && bound.at < highestOf(branch.type) ? variable : Operand{};
}

Span afterBranch(const Instruction& branch, bool taken, Span before) {
    const bool boundIsFirst = branch.in[0].isConstant(), holds = taken != branch.negated;
    const std::uint64_t bound = branch.in[boundIsFirst ? 0 : 1].at, highest = highestOf(branch.type);
    const std::uint64_t gap = holds == (branch.comparison == Code::Less) ? 1 : 0;
    Span after = before;
    if (holds == boundIsFirst) {
        after = {std::max(before.low, bound + gap), std::min(before.high, highest)};
    } else if (before.high <= highest && bound >= gap) {
        after.high = std::min(before.high, bound - gap);
    }
    return before.fromInstance || after.low > after.high ? before : after;
}

std::optional<Span> spanOfWhileCounter(std::span<const Instruction* const> body, Span start, const Bases& bases) {
    const Instruction& branch = *body.back();
    const Operand counter = boundedBy(branch);
    const std::uint64_t highest = highestOf(branch.type);
    if (!isSigned(branch.type) || start.fromInstance || start.high > highest) return std::nullopt;
    std::uint64_t rise = 0, fall = 0;
    for (const Instruction* instruction : body.first(body.size() - 1)) {
        const Instruction& each = *instruction;
        if (each.goesBack || bases.mayOverlap(each.alsoWritten(), counter)) return std::nullopt;
        if (!bases.mayOverlap(each.written(), counter)) continue;
        const bool steps = (each.code == Code::Add || each.code == Code::Subtract) && isInteger(each.type) &&
                           each.out.is(counter) && each.in[0].is(counter) && each.in[1].isConstant();
        const std::int64_t by = steps ? each.in[1].number() : 0;
        if (by <= 0 || by > kLongestStep) return std::nullopt;
        (each.code == Code::Add ? rise : fall) += by;
    }
    if (rise == 0 && fall <= highest) {
        const Span again = afterBranch(branch, true, Span::any(counter.size));
        if (again.high <= highest) return Span{std::min(start.low, again.low), start.high};
    }
    const std::uint64_t most = std::max(start.high, afterBranch(branch, true, {0, highest}).high);
    if (fall == 0 && rise <= highest - most) return Span{start.low, most};
    return std::nullopt;
}

}  // namespace bumpless::optimiser
