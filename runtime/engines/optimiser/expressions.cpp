#include "runtime/engines/optimiser/expressions.h"

#include <algorithm>

namespace bumpless::optimiser {
namespace {

/// More would outlast the registers.
constexpr std::size_t kMostKnown = 10;

bool isWorthKeeping(const Instruction& each) {
    const Code code = each.code;
    return code == Code::Convert || code == Code::Address || code == Code::Index || code == Code::Offset ||
           (code == Code::Load && !each.out.isBlock) ||
           (code >= Code::Add && code <= Code::RotateRight && each.type != Scalar::Bool);
}

bool dependsOn(const Instruction& each, const Operand& written, const Bases& bases) {
    const auto overlaps = [&](const Operand& operand) { return bases.mayOverlap(operand, written); };
    return each.code != Code::Address &&
           (std::ranges::any_of(each.in, overlaps) || (each.code == Code::Load && overlaps(each.reach)));
}

}  // namespace

Operand Expressions::find(const Instruction& wanted) const {
    for (const Instruction& each : known_) {
        if (each.code == wanted.code && each.type == wanted.type && each.detail == wanted.detail &&
            each.count == wanted.count && each.offset == wanted.offset && each.out.size == wanted.out.size &&
            std::ranges::equal(each.in, wanted.in, &Operand::is))
            return each.out;
    }
    return {};
}

void Expressions::learn(const Instruction& instruction, const Bases& bases) {
    if (!isWorthKeeping(instruction) || dependsOn(instruction, instruction.out, bases)) return;
    if (known_.size() == kMostKnown) known_.erase(known_.begin());
    known_.push_back(instruction);
}

void Expressions::forget(const Operand& written, const Bases& bases) {
    if (!written.isStored()) return;
    std::erase_if(known_, [&](const Instruction& each) {
        return bases.mayOverlap(each.out, written) || dependsOn(each, written, bases);
    });
}

}  // namespace bumpless::optimiser
