#include "runtime/engines/x86_64/selects.h"

#include <algorithm>
#include <utility>

#include "runtime/engines/optimiser/passes.h"

namespace bumpless::native {
namespace {

using namespace optimiser;

constexpr std::size_t kLongestArm = 4;

bool isCheap(const Instruction& each) {
    const Code code = each.code;
    if (code == Code::Select) return true;
    if (code == Code::Convert) return !isReal(each.type) && !isReal(Scalar(each.detail));
    const bool isArithmetic =
        code >= Code::Add && code <= Code::LessEqual && code != Code::Divide && code != Code::Modulo;
    return (isArithmetic || code == Code::Move) && !isReal(each.type);
}

class Selector {
public:
    explicit Selector(Routine& routine) : routine_(routine), code_(routine.code), jumpsTo_(routine.labels) {}

    void select() {
        for (const Instruction& each : code_) {
            if (each.jumps()) ++jumpsTo_[each.destination];
        }
        const std::vector<Instruction> original = std::exchange(code_, {});
        code_.reserve(original.size());
        for (const Instruction& each : original) {
            while (each.code == Code::Label && convertBefore(each.destination)) --jumpsTo_[each.destination];
            if (each.code != Code::Label || jumpsTo_[each.destination] > 0) code_.push_back(each);
        }
        fuse(routine_);
    }

private:
    /// Where the arm begins that ends before `end`, or 0. Only its last instruction stores.
    std::size_t armBefore(std::size_t end) const {
        if (end == 0 || !isCheap(code_[end - 1]) || !code_[end - 1].out.isStored()) return 0;
        std::size_t begin = end - 1;
        while (begin > 0 && end - begin < kLongestArm && isCheap(code_[begin - 1]) && code_[begin - 1].out.isValue())
            --begin;
        return begin;
    }

    bool is(std::size_t position, Code code, std::uint32_t destination) const {
        return code_[position].code == code && code_[position].destination == destination;
    }

    Operand divert(Instruction& last) { return last.out = routine_.newValue(last.out.size); }

    bool convertBefore(std::uint32_t join) {
        const std::size_t second = armBefore(code_.size());
        if (second == 0) return false;
        const Operand variable = code_.back().out;
        if (is(second - 1, Code::Branch, join)) return finish(second - 1, variable, variable, divert(code_.back()));

        const Instruction otherwise = code_[second - 1];
        if (otherwise.code != Code::Label || jumpsTo_[otherwise.destination] != 1 || second < 2 ||
            !is(second - 2, Code::Jump, join))
            return false;
        const std::size_t first = armBefore(second - 2);
        if (first == 0 || !is(first - 1, Code::Branch, otherwise.destination) || !code_[second - 3].out.is(variable))
            return false;
        const Operand ifTaken = divert(code_.back()), ifNot = divert(code_[second - 3]);
        code_.erase(code_.begin() + std::ptrdiff_t(second) - 2, code_.begin() + std::ptrdiff_t(second));
        return finish(first - 1, variable, ifTaken, ifNot);
    }

    bool finish(std::size_t branch, const Operand& variable, const Operand& ifTaken, const Operand& ifNot) {
        Instruction select = code_[branch];
        code_.erase(code_.begin() + std::ptrdiff_t(branch));
        select.code = Code::Select;
        select.out = variable;
        select.in[2] = select.negated ? ifNot : ifTaken;
        select.in[3] = select.negated ? ifTaken : ifNot;
        select.negated = false;
        code_.push_back(select);
        return true;
    }

    Routine& routine_;
    std::vector<Instruction>& code_;
    std::vector<std::uint32_t> jumpsTo_;
};

}  // namespace

void makeSelects(Routine& routine) { Selector(routine).select(); }

}  // namespace bumpless::native
