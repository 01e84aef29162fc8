// The part of Interpreter that makes threaded code.

#include "runtime/engines/optimiser/bytecode.h"
#include "runtime/engines/optimiser/marker.h"
#include "runtime/engines/optimiser/operations.h"
#include "runtime/engines/optimiser/optimiser.h"
#include "runtime/engines/threaded/handlers.h"
#include "runtime/engines/threaded/interpreter.h"

namespace bumpless::interpreter {
namespace {

using namespace optimiser;

class Threader {
public:
    Threader(std::vector<std::uint32_t>& code, Workspace& workspace, const std::vector<std::uint32_t>& entries,
             const Routine& routine)
        : code_(code), workspace_(workspace), entries_(entries), routine_(routine), labels_(routine.labels) {}

    void thread() {
        for (std::size_t i = 0; i < routine_.code.size(); ++i) {
            const bool joined = i + 1 < routine_.code.size() && threadBoth(routine_.code[i], routine_.code[i + 1]);
            joined ? void(++i) : thread(routine_.code[i]);
        }
        for (const auto& [word, from] : jumps_) code_[word] = labels_[code_[word]] - from;
    }

private:
    std::uint32_t here() const { return std::uint32_t(code_.size()); }
    std::uint32_t wordOf(const Operand& operand) { return workspace_.slotOf(operand); }
    static std::uint32_t wordOf(std::uint32_t word) { return word; }

    void emit(const auto&... parts) { (code_.push_back(wordOf(parts)), ...); }
    void emitDistance(std::uint32_t label, std::uint32_t from) {
        jumps_.emplace_back(here(), from);
        emit(label);
    }
    void emitJump(const Instruction& jump, const auto&... parts) {
        const std::uint32_t from = here();
        emit(parts...);
        emitDistance(jump.destination, from);
        emit(jump.pc);
    }

    /// One handler for two instructions saves a dispatch, and a trip through memory for what passes between them.
    bool threadBoth(const Instruction& it, const Instruction& next) {
        const auto isPaired = [](const Instruction& each) {
            return each.code >= Code::Add && each.code <= Code::Multiply;
        };
        const auto bitsOf = [](const Instruction& each) {
            return each.type == Scalar::Bool ? each.type : unsignedOfSize(each.out.size);
        };
        const bool into = next.in[1].is(it.out);
        const bool feeds = next.in[into ? 1 : 0].isLast && next.in[0].is(it.out) != into;
        if (indexesKnownArray(it) && loadsElement(it, next)) {
            element(Typed::LoadElement, it, next);
        } else if (it.code == Code::Move && next.code == Code::Move && bitsOf(it) == bitsOf(next)) {
            emit(numberOf(Typed::MoveTwice, bitsOf(it)), it.out, it.in[0], next.out, next.in[0]);
        } else if (isPaired(it) && isPaired(next) && feeds && isReal(it.type) == isReal(next.type) &&
                   (isReal(it.type) || it.out.size == 4)) {
            emit(numberOf(pairOf(bytecode::Op(it.code), bytecode::Op(next.code), into),
                          isReal(it.type) ? it.type : Scalar::U32),
                 next.out, it.in[0], it.in[1], next.in[into ? 0 : 1]);
        } else {
            return false;
        }
        return true;
    }

    void thread(const Instruction& it) {
        const auto &a = it.in[0], &b = it.in[1];
        switch (it.code) {
        case Code::Label: labels_[it.destination] = here(); return;
        case Code::Return: return emit(numberOf(Plain::Return));
        case Code::Jump: return emitJump(it, numberOf(Plain::Jump));
        case Code::Branch: return emitJump(it, numberOf(branchOf(it), it.type), a, b);
        case Code::Loop: return emitJump(it, numberOf(Typed::Loop, it.type), a, b, it.in[2]);
        case Code::Switch: return table(it);
        case Code::CallBlock: return emit(numberOf(Plain::Call), entries_[it.destination] - here(), a, it.pc);
        case Code::CallThrough:
            return emit(numberOf(Plain::CallThrough), entries_[it.destination] - here(), a, it.count, it.pc);
        case Code::Address: return emit(numberOf(Plain::Address), it.out, a);
        case Code::Offset: return emit(numberOf(Plain::Offset), it.out, a, it.offset, it.count, it.pc);
        case Code::Load: return transfer(it, it.out, Typed::Load, Plain::LoadBlock);
        case Code::Store:
            if (!it.marks()) return transfer(it, b, Typed::Store, Plain::StoreBlock);
            transfer(it, b, Typed::MarkedStore, Plain::MarkedStoreBlock);
            return emit(it.destination);
        case Code::Mark: return emit(numberOf(Plain::Mark), a, a.size, it.destination);
        case Code::Index:
            if (indexesKnownArray(it)) return element(Typed::Element, it, {.out = it.out});
            return emit(numberOf(Typed::Index, it.type), it.out, a, b, it.in[2], it.count, it.offset, it.pc);
        case Code::Copy: return emit(numberOf(Plain::Copy), it.out, a, it.out.size);
        case Code::GetBit: return emit(numberOf(Plain::GetBit), it.out, a, it.offset);
        case Code::SetBit: return emit(numberOf(Plain::SetBit), it.out, a, b, it.offset);
        case Code::Convert:
            return emit(numberOf(Typed(std::uint32_t(Typed::FromBool) + it.detail), it.type), it.out, a);
#define BUMPLESS_CASE(name) \
    case Code::name: return arithmetic(Typed::name, it);
            BUMPLESS_UNARY_OPS(BUMPLESS_CASE)
            BUMPLESS_BINARY_OPS(BUMPLESS_CASE)
#undef BUMPLESS_CASE
        default: return operation(it);
        }
    }

    void arithmetic(Typed handler, const Instruction& it) {
        emit(numberOf(handler, it.type), it.out, it.in[0]);
        if (it.in[1]) emit(it.in[1]);
        if (handler == Typed::Divide) emit(it.pc);
    }

    static Typed branchOf(const Instruction& branch) {
        switch (branch.comparison) {
        case Code::Equal: return branch.negated ? Typed::IfNotEqual : Typed::IfEqual;
        case Code::NotEqual: return branch.negated ? Typed::IfEqual : Typed::IfNotEqual;
        case Code::Less: return branch.negated ? Typed::UnlessLess : Typed::IfLess;
        default: return branch.negated ? Typed::UnlessLessEqual : Typed::IfLessEqual;
        }
    }

    void table(const Instruction& it) {
        const std::uint32_t from = here();
        emit(numberOf(Typed::Switch, it.type), it.in[0], it.offset, it.count);
        for (std::uint32_t i = 0; i < it.count; ++i) emitDistance(routine_.cases[it.destination + i], from);
    }

    void transfer(const Instruction& it, const Operand& near, Typed scalar, Plain block) {
        emit(near.isBlock ? numberOf(block) : numberOf(scalar, unsignedOfSize(near.size)), near, it.in[0], it.offset,
             it.count, it.pc);
        if (near.isBlock) emit(near.size);
    }

    static bool indexesKnownArray(const Instruction& it) {
        return it.code == Code::Index && it.type == Scalar::I32 && !it.checksPointer && it.in[0].isConstant() &&
               it.in[2].isConstant();
    }

    void element(Typed handler, const Instruction& index, const Instruction& use) {
        emit(numberOf(handler, unsignedOfSize(use.out.size)), use.out, std::uint32_t(index.in[0].at + use.offset),
             index.in[1], std::uint32_t(index.in[2].at), index.count, index.offset, index.pc);
    }

    void operation(const Instruction& it) {
        const Encoded encoded = encode(it, [&](const Operand& operand) { return wordOf(operand); });
        const auto address = std::uint64_t(reinterpret_cast<std::uintptr_t>(operationFor(it, routine_.bases)));
        emit(numberOf(Plain::Operation), std::uint32_t(address), std::uint32_t(address >> 32), encoded.size);
        code_.insert(code_.end(), encoded.words.begin(), encoded.words.begin() + encoded.size);
    }

    std::vector<std::uint32_t>& code_;
    Workspace& workspace_;
    const std::vector<std::uint32_t>& entries_;
    const Routine& routine_;
    std::vector<std::uint32_t> labels_;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> jumps_;  // the word with a label, and its instruction
};

}  // namespace

Interpreter::Interpreter(const bytecode::Core& core, bytecode::Tracking tracking)
    : workspace_(core), entries_(core.routines.size()) {
    Optimiser optimiser(core);
    std::optional<Marker> marker;
    if (tracking == bytecode::Tracking::On) marker.emplace(core, workspace_);
    while (std::optional<Routine> routine = optimiser.next()) {
        finish(*routine);
        if (marker) marker->addMarks(*routine);
        entries_[routine->index] = std::uint32_t(code_.size());
        Threader(code_, workspace_, entries_, *routine).thread();
    }
    if (marker) cardPlan_ = marker->plan();
    code_.shrink_to_fit();
    ticksPerPoll_ = optimiser.ticksPerPoll();
}

}  // namespace bumpless::interpreter
