#include <algorithm>
#include <ranges>

#include "runtime/engines/optimiser/passes.h"

namespace bumpless::optimiser {
namespace {

/// Sets Operand::isLast and a label's goesBack, and drops results and labels that nothing uses.
void sweep(Routine& routine) {
    std::vector<bool> isRead(routine.values), isReached(routine.labels), isReachedBack(routine.labels);
    for (Instruction& instruction : routine.code | std::views::reverse) {
        if (instruction.out.isValue() && !isRead[instruction.out.at] && !instruction.mayFault()) instruction = {};
        for (Operand& operand : instruction.in) {
            operand.isLast = operand.isValue() && !isRead[operand.at];
            if (operand.isLast) isRead[operand.at] = true;
        }
        instruction.out.isLast = instruction.out.isValue() && !isRead[instruction.out.at];
        if (instruction.jumps()) isReached[instruction.destination] = true;
        if (instruction.jumps() && instruction.goesBack) isReachedBack[instruction.destination] = true;
        if (instruction.code == Code::Label) instruction.goesBack = isReachedBack[instruction.destination];
    }
    std::erase_if(routine.code, [&](const Instruction& each) {
        return each.code == Code::Nothing || (each.code == Code::Label && !isReached[each.destination]);
    });
}

/// Whether input `i` of `user` is the result of `producer`, which nothing else reads.
bool feeds(const Instruction& producer, const Instruction& user, std::size_t i) {
    const auto isResult = [&](const Operand& operand) { return operand.is(producer.out); };
    return user.in[i].isLast && isResult(user.in[i]) && std::ranges::count_if(user.in, isResult) == 1;
}

bool testsFlag(const Instruction& branch) {
    return branch.code == Code::Branch && branch.comparison == Code::Equal && branch.type == Scalar::U8 &&
           branch.in[1].is(constant(0, 1));
}

/// `a AND NOT b` is `b < a`, and `a OR NOT b` is `b <= a`.
bool absorbNot(const Instruction& negation, Instruction& user) {
    if (user.type != Scalar::Bool || (user.code != Code::And && user.code != Code::Or)) return false;
    if (!feeds(negation, user, 0) && !feeds(negation, user, 1)) return false;
    user.in = {negation.in[0], user.in[feeds(negation, user, 0) ? 1 : 0]};
    user.code = user.code == Code::And ? Code::Less : Code::LessEqual;
    return true;
}

bool isWidening(const Instruction& each) {
    return each.code == Code::Convert && isInteger(each.type) && isInteger(Scalar(each.detail)) &&
           each.out.size > each.in[0].size;
}

/// Compares a short integer with a constant as it is, without widening it first.
bool absorbWidening(const Instruction& widening, Instruction& user) {
    const auto narrow = Scalar(widening.detail);
    if (!isComparison(user.code) && user.code != Code::Branch) return false;
    if (!isInteger(user.type) || (isSigned(narrow) && !isSigned(user.type))) return false;
    const std::size_t side = user.in[0].isConstant() ? 1 : 0;
    const Operand bound = user.in[1 - side], value = widening.in[0];
    const Operand shortBound = constant(bound.at, value.size);
    if (!feeds(widening, user, side) || !bound.isConstant()) return false;
    if (isSigned(narrow) ? shortBound.number() != bound.number() : shortBound.at != bound.at) return false;
    user.type = narrow;
    user.in[side] = value;
    user.in[1 - side] = shortBound;
    return true;
}

/// Makes `next` do the work of `previous` too, if it can.
bool absorb(const Instruction& previous, Instruction& next) {
    if (!previous.out.isValue()) return false;
    if (next.code == Code::Move && next.type != Scalar::Bool && feeds(previous, next, 0) &&
        previous.code != Code::Parse) {
        const Operand out = next.out;
        next = previous;
        next.out = out;
        return true;
    }
    const bool negates = previous.code == Code::Not && previous.type == Scalar::Bool;
    if (testsFlag(next) && feeds(previous, next, 0)) {
        if (!negates && !isComparison(previous.code)) return false;
        next.negated = !next.negated;
        next.in[0] = previous.in[0];
        if (negates) return true;
        next.comparison = previous.code;
        next.type = previous.type;
        next.in[1] = previous.in[1];
        return true;
    }
    if (isWidening(previous)) return absorbWidening(previous, next);
    return negates && absorbNot(previous, next);
}

/// Short integers are widened for arithmetic and cut for assignment, but the low bits need only the low bits.
void narrow(std::vector<Instruction>& code, std::size_t& count, Instruction& cut) {
    if (count == 0 || cut.code != Code::Convert || !isInteger(cut.type) || !isInteger(Scalar(cut.detail))) return;
    Instruction sum = code[count - 1];
    const bool keepsLowBits =
        (sum.code >= Code::Add && sum.code <= Code::Multiply) || (sum.code >= Code::And && sum.code <= Code::Xor);
    if (!keepsLowBits || !isInteger(sum.type) || !feeds(sum, cut, 0) || cut.out.size >= sum.out.size) return;
    const Instruction wide = sum;
    std::size_t first = count - 1;
    for (; first > 0 && isWidening(code[first - 1]) && code[first - 1].in[0].size == cut.out.size; --first) {
        const Instruction& widening = code[first - 1];
        const std::size_t side = feeds(widening, wide, 0) ? 0 : 1;
        if (!feeds(widening, wide, side)) break;
        sum.in[side] = widening.in[0];
    }
    for (std::size_t side = 0; side < 2; ++side) {
        if (sum.in[side].isConstant()) sum.in[side] = constant(sum.in[side].at, cut.out.size);
        if (sum.in[side].size != cut.out.size) return;
    }
    sum.type = cut.type;
    sum.out = cut.out;
    cut = sum;
    count = first;
}

/// Drops a jump to the label that comes now, and turns a branch over a jump into the opposite branch.
void shortenJumps(std::vector<Instruction>& code, std::size_t& count, const Instruction& label) {
    if (count == 0 || code[count - 1].code != Code::Jump) return;
    const Instruction jump = code[count - 1];
    if (jump.destination == label.destination) {
        --count;
    } else if (count > 1 && code[count - 2].code == Code::Branch && code[count - 2].destination == label.destination) {
        Instruction& branch = code[--count - 1];
        branch.negated = !branch.negated;
        branch.destination = jump.destination;
        branch.goesBack = jump.goesBack;
        branch.pc = jump.pc;
    }
}

}  // namespace

void fuse(Routine& routine) {
    sweep(routine);
    std::vector<Instruction>& code = routine.code;
    std::size_t count = 0;
    for (Instruction next : code) {
        if (next.code == Code::Label) shortenJumps(code, count, next);
        narrow(code, count, next);
        while (count > 0 && absorb(code[count - 1], next)) --count;
        code[count++] = next;
    }
    code.resize(count);
    sweep(routine);
}

}  // namespace bumpless::optimiser
