#pragma once

// Threaded code is a handler's number and then its operands, a word each. A jump's distance counts from that number.

#include <cstdint>

#include "runtime/core/bytecode/arithmetic.h"

namespace bumpless::interpreter {

// clang-format off
/// Two operations, of which the second has the first's result as its first operand (Then) or its second (Into).
#define BUMPLESS_PAIRS(X, first) \
    X(first##ThenAdd) X(first##ThenSubtract) X(first##ThenMultiply) \
    X(first##IntoAdd) X(first##IntoSubtract) X(first##IntoMultiply)

/// Each has a handler for every Scalar. Beside it are its operands, after those of the bytecode's instruction.
#define BUMPLESS_TYPED_HANDLERS(X) \
    BUMPLESS_UNARY_OPS(X) \
    BUMPLESS_BINARY_OPS(X) /* Divide: pc */ \
    X(FromBool) X(FromI8) X(FromI16) X(FromI32) X(FromI64) X(FromU8) X(FromU16) X(FromU32) X(FromU64) X(FromF32) X(FromF64) \
    X(IfEqual) X(IfNotEqual) X(IfLess) X(IfLessEqual) X(UnlessLess) X(UnlessLessEqual) /* a, b, distance, pc */ \
    BUMPLESS_PAIRS(X, Add) BUMPLESS_PAIRS(X, Subtract) BUMPLESS_PAIRS(X, Multiply) /* result, a, b, c */ \
    X(MoveTwice)    /* to, from, to, from */ \
    X(Loop)         /* counter, step, limit, distance, pc */ \
    X(Switch)       /* selector, lowest, count, a distance for each */ \
    X(Load)         /* value, pointer, offset, good pointers, pc */ \
    X(Store)        /* the same */ \
    X(MarkedStore)  /* the same, and the card map */ \
    X(Index)        /* result, base, index, lowest, count, stride, pc */ \
    X(Element)      /* result, array, DINT index, lowest number, count, stride, pc: an Index into a known array */ \
    X(LoadElement)  /* the same, and then a Load */

#define BUMPLESS_PLAIN_HANDLERS(X) \
    X(Return) \
    X(Jump)         /* distance, pc */ \
    X(Call)         /* distance, instance, pc */ \
    X(CallThrough)  /* distance, pointer, good pointers, pc */ \
    X(Address)      /* result, slot */ \
    X(Offset)       /* as Load */ \
    X(LoadBlock)    /* as Load, and the size */ \
    X(StoreBlock)   /* the same */ \
    X(MarkedStoreBlock) /* the same, and the card map */ \
    X(Mark)         /* block, size, card map */ \
    X(Copy)         /* to, from, size */ \
    X(GetBit)       /* result, byte, bit */ \
    X(SetBit)       /* result, byte, value, bit */ \
    X(Operation)    /* an optimiser::Operation in two words, the number of words that follow, a bytecode instruction */

#define BUMPLESS_AS_ENUM(name) name,
enum class Typed : std::uint32_t { BUMPLESS_TYPED_HANDLERS(BUMPLESS_AS_ENUM) Count };
enum class Plain : std::uint32_t { BUMPLESS_PLAIN_HANDLERS(BUMPLESS_AS_ENUM) };
#undef BUMPLESS_AS_ENUM
// clang-format on

inline constexpr std::uint32_t kPairedOps = 3;

constexpr Typed pairOf(bytecode::Op first, bytecode::Op second, bool into) {
    const std::uint32_t row = 2 * (std::uint32_t(first) - std::uint32_t(bytecode::Op::Add)) + (into ? 1 : 0);
    return Typed(std::uint32_t(Typed::AddThenAdd) + row * kPairedOps + std::uint32_t(second) -
                 std::uint32_t(bytecode::Op::Add));
}

inline constexpr std::uint32_t kTypes = std::uint32_t(bytecode::Scalar::F64) + 1;

constexpr std::uint32_t numberOf(Typed handler, bytecode::Scalar type) {
    return std::uint32_t(handler) * kTypes + std::uint32_t(type);
}
constexpr std::uint32_t numberOf(Plain handler) {
    return std::uint32_t(Typed::Count) * kTypes + std::uint32_t(handler);
}

}  // namespace bumpless::interpreter
