#pragma once

// Walks over verified bytecode, and writes an instruction as bytecode again.

#include "runtime/core/bytecode/image.h"
#include "runtime/engines/optimiser/code.h"

namespace bumpless::optimiser {

/// Calls visit(pc, head, words).
template <class Visit>
void forEachInstruction(const bytecode::Core& core, std::uint32_t routine, Visit visit) {
    const bytecode::Range range = core.routines[routine].code;
    for (std::uint32_t pc = range.offset; pc < range.offset + range.size;) {
        const bytecode::Head head = bytecode::Head::decode(core.code[pc]);
        visit(pc, head, &core.code[pc]);
        pc += bytecode::wordsOfInstruction(*bytecode::findOp(head.op));
    }
}

struct SlotUse {
    char letter;  ///< as in the table of opcodes
    std::uint32_t slot, size;
    bool isResult, isBlock;
};

/// Calls visit(SlotUse) for each operand that is a slot.
template <class Visit>
void forEachSlot(bytecode::Head head, const std::uint32_t* words, Visit visit) {
    using bytecode::Op;
    const Op op = head.op;
    bool isResult = op >= Op::SharedIn && op != Op::SharedOut && op != Op::Store;
    ++words;
    for (const char letter : bytecode::findOp(op)->operands) {
        if (letter != 'j' && letter != 'r' && letter != 'n') {
            const auto size = std::uint32_t(bytecode::extentOfOperand(letter, head, words));
            const bool isScalar =
                bytecode::wordsOfOperand(letter) == 1 || ((op == Op::Load || op == Op::Store) && isScalarSize(size));
            visit(SlotUse{letter, *words, size, isResult, !isScalar});
            isResult = false;
        }
        words += bytecode::wordsOfOperand(letter);
    }
}

/// An instruction whose operands are all slots, for bytecode::compute.
struct Encoded {
    std::array<std::uint32_t, 9> words{};
    std::uint32_t size = 0;
};

template <class SlotOf>
Encoded encode(const Instruction& instruction, SlotOf slotOf) {
    const bytecode::Head head{bytecode::Op(instruction.code), instruction.type, instruction.detail};
    Encoded encoded{{head.encode()}, 1};
    std::size_t position = 0;
    for (const char letter : bytecode::findOp(head.op)->operands) {
        const Operand& operand = position == 0 ? instruction.out : instruction.in[position - 1];
        ++position;
        encoded.words[encoded.size++] = slotOf(operand);
        if (bytecode::wordsOfOperand(letter) == 1) continue;
        const Scalar character = letter == 'S' ? head.type : letter == 'Z' ? Scalar(head.detail) : Scalar::U8;
        encoded.words[encoded.size++] = letter == 'B' ? operand.size : operand.size / bytecode::sizeOf(character) - 1;
    }
    return encoded;
}

}  // namespace bumpless::optimiser
