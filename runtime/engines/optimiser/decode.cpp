#include <algorithm>

#include "runtime/engines/optimiser/bytecode.h"
#include "runtime/engines/optimiser/passes.h"
#include "runtime/engines/optimiser/workspace.h"

namespace bumpless::optimiser {
namespace {

using bytecode::Op;

constexpr Operand kNow{.space = Space::Memory, .size = 8, .at = bytecode::kNowOffset};
constexpr Operand kMillisecond{.space = Space::Constant, .size = 8, .at = 1'000'000};

class Decoder {
public:
    Decoder(const bytecode::Core& core, const Survey& survey, std::uint32_t index)
        : core_(core), survey_(survey), routine_{index, survey.basesOf(index)} {}

    Routine decode() {
        std::size_t count = 0;
        forEachInstruction(core_, routine_.index, [&](std::uint32_t, bytecode::Head head, const std::uint32_t* words) {
            if (head.op == Op::Jump) destinations_.push_back(words[1]);
            if (head.op == Op::JumpIf || head.op == Op::JumpUnless) destinations_.push_back(words[2]);
            ++count;
        });
        std::ranges::sort(destinations_);
        destinations_.erase(std::unique(destinations_.begin(), destinations_.end()), destinations_.end());
        routine_.code.reserve(count + destinations_.size() + 1);
        if (survey_.isTask(routine_.index)) {
            routine_.code.push_back({.code = Code::Divide,
                                     .type = Scalar::I64,
                                     .out = Workspace::millisecondsOf(core_),
                                     .in = {kNow, kMillisecond}});
        }
        forEachInstruction(core_, routine_.index,
                           [&](std::uint32_t pc, bytecode::Head head, const std::uint32_t* words) {
                               if (routine_.labels < destinations_.size() && destinations_[routine_.labels] == pc)
                                   routine_.code.push_back(label(routine_.labels++));
                               routine_.code.push_back(translate(pc, head, words));
                           });
        return std::move(routine_);
    }

private:
    Operand operandOf(const SlotUse& use) const {
        Operand operand{.space = Space::Memory, .isBlock = use.isBlock, .size = use.size, .at = use.slot};
        if (use.slot & bytecode::kInInstance) {
            operand.at = use.slot & ~bytecode::kInInstance;
            if (routine_.bases.isFixed()) {
                operand.at += routine_.bases.lowest;
            } else {
                operand.space = Space::Instance;
            }
        } else if (const Survey::Area* area = use.isBlock ? nullptr : survey_.areaAt(use.slot)) {
            if (!area->isWritten) return constant(survey_.initialBits(use.slot, use.size), use.size);
            if (area->isRegular) {
                operand.space = Space::Temporary;
                operand.at = area - survey_.areas().data();
            }
        }
        return operand;
    }

    Instruction translate(std::uint32_t pc, bytecode::Head head, const std::uint32_t* words) const {
        Instruction result{.code = Code(head.op), .type = head.type, .detail = head.detail, .pc = pc};
        std::size_t inputs = 0;
        forEachSlot(head, words,
                    [&](const SlotUse& use) { (use.isResult ? result.out : result.in[inputs++]) = operandOf(use); });
        const auto jumpTo = [&](std::uint32_t destination) {
            result.destination =
                std::uint32_t(std::ranges::lower_bound(destinations_, destination) - destinations_.begin());
            result.goesBack = destination <= pc;
        };
        switch (head.op) {
        case Op::Jump: jumpTo(words[1]); break;
        case Op::JumpIf:
        case Op::JumpUnless:
            result.code = Code::Branch;
            result.type = Scalar::U8;
            result.comparison = Code::Equal;
            result.negated = head.op == Op::JumpIf;
            result.in[1] = constant(0, 1);
            jumpTo(words[2]);
            break;
        case Op::Call:
            result.code = Code::CallBlock;
            result.in[0] = {.space = Space::Memory, .isBlock = true};
            [[fallthrough]];
        case Op::CallBlock:
            result.destination = words[1];
            result.reach = result.in[0];
            break;
        case Op::CallThrough:
            result.destination = words[1];
            checkPointer(result, 0, core_.routines[words[1]].instanceSize, core_.writableSize);
            break;
        case Op::Load: checkPointer(result, words[4], words[2], core_.memorySize); break;
        case Op::Store:
            std::swap(result.in[0], result.in[1]);
            checkPointer(result, words[4], words[2], core_.writableSize);
            break;
        case Op::Offset: checkPointer(result, words[3], 0, bytecode::kMaxMemorySize); break;
        case Op::Index:
            result.checksValue = result.checksPointer = true;
            result.count = words[5];
            result.offset = words[6];
            break;
        case Op::SetBit: result.in = {result.out, result.in[0]}; [[fallthrough]];
        case Op::GetBit: result.offset = words[3]; break;
        case Op::Divide:
            if (survey_.isClockSteady() && head.type == Scalar::I64 && result.in[0].is(kNow) &&
                result.in[1].is(kMillisecond))
                return move(result.out, Workspace::millisecondsOf(core_));
            result.checksValue = !isReal(head.type);
            break;
        case Op::Clear:
        case Op::Copy: shortenCopy(result); break;
        default: break;
        }
        return result;
    }

    static void checkPointer(Instruction& instruction, std::uint32_t offset, std::uint32_t size, std::uint32_t limit) {
        instruction.checksPointer = true;
        instruction.count = goodPointers(std::uint64_t{offset} + size, limit);
        instruction.offset = offset;
        instruction.reach = {.space = Space::Memory,
                             .isBlock = true,
                             .size = limit - bytecode::kSystemSize,
                             .at = bytecode::kSystemSize};
        if (instruction.count > 0) return;
        // No pointer will do. All that is left is the fault, so that no engine meets an offset or size beyond memory.
        instruction = {.code = Code::Offset,
                       .checksPointer = true,
                       .pc = instruction.pc,
                       .out = {.space = Space::Memory, .size = 4},
                       .in = {constant(0, 4)}};
    }

    void shortenCopy(Instruction& copy) const {
        Operand &to = copy.out, &from = copy.in[0];
        if (from) to.size = from.size = std::min(to.size, from.size);
        if (!isScalarSize(to.size)) return;
        const Survey::Area* area = from.space == Space::Memory ? survey_.areaAt(std::uint32_t(from.at)) : nullptr;
        const bool isConstant = area && !area->isWritten && from.at + from.size <= area->end;
        if (isConstant) from = constant(survey_.initialBits(std::uint32_t(from.at), from.size), from.size);
        to.isBlock = from.isBlock = false;
        copy = move(to, from ? from : constant(0, to.size));
    }

    const bytecode::Core& core_;
    const Survey& survey_;
    Routine routine_;
    std::vector<std::uint32_t> destinations_;
};

}  // namespace

Routine decode(const bytecode::Core& core, const Survey& survey, std::uint32_t index) {
    return Decoder(core, survey, index).decode();
}

}  // namespace bumpless::optimiser
