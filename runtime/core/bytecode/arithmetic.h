#pragma once

// What the instructions on numbers and bits compute.

#include "runtime/core/bytecode/scalars.h"

namespace bumpless::bytecode {

// clang-format off
#define BUMPLESS_UNARY_OPS(X) X(Move) X(Negate) X(Absolute) X(Not)
#define BUMPLESS_BINARY_OPS(X) \
    X(Add) X(Subtract) X(Multiply) X(Divide) X(Modulo) X(Minimum) X(Maximum) X(And) X(Or) X(Xor) \
    X(ShiftLeft) X(ShiftRight) X(RotateLeft) X(RotateRight) X(Equal) X(NotEqual) X(Less) X(LessEqual)
// clang-format on

constexpr bool isShift(Op op) { return op >= Op::ShiftLeft && op <= Op::RotateRight; }

template <Op op, class T>
using SecondOperand = std::conditional_t<isShift(op), std::int32_t, T>;

template <class T>
bool isNegative(T value) {
    if constexpr (std::is_floating_point_v<T>) return std::signbit(value);
    if constexpr (std::is_signed_v<T>) return value < 0;
    return false;
}

template <Op op, class T>
T apply(T a) {
    if constexpr (op == Op::Move) {
        return a;
    } else if constexpr (op == Op::Negate) {
        return T(-wrapping(a));
    } else if constexpr (op == Op::Absolute) {
        return isNegative(a) ? T(-wrapping(a)) : a;
    } else if constexpr (std::is_same_v<T, bool>) {
        return !a;
    } else {
        return T(~a);
    }
}

/// Of two NaNs the first is the result. Processors do that, but a compiler may swap the operands.
template <class T, class Result>
T keepingFirstNan(T a, Result result) {
    if constexpr (std::is_floating_point_v<T>) {
        if (std::isnan(a)) [[unlikely]]
            return a + a;
    }
    return T(result);
}

template <Op op, class T>
T divided(T a, T b) {
    // The lowest integer divided by -1 overflows, which traps on some processors.
    const bool byMinusOne = std::is_signed_v<T> && b == T(-1);
    if constexpr (std::is_floating_point_v<T>) {
        return a / b;
    } else if constexpr (op == Op::Divide) {
        return byMinusOne ? apply<Op::Negate>(a) : T(a / b);
    } else {
        return b == 0 || byMinusOne ? T(0) : T(a % b);
    }
}

template <Op op, class U>
U shifted(U value, std::int32_t count) {
    if (op == Op::RotateLeft) return std::rotl(value, count & 63);
    if (op == Op::RotateRight) return std::rotr(value, count & 63);
    if (count < 0 || count >= std::numeric_limits<U>::digits) return 0;
    return op == Op::ShiftLeft ? U(wrapping(value) << count) : U(value >> count);
}

template <Op op, class T>
auto apply(T a, SecondOperand<op, T> b) {
    if constexpr (op == Op::Add) return keepingFirstNan(a, wrapping(a) + wrapping(b));
    if constexpr (op == Op::Subtract) return T(wrapping(a) - wrapping(b));
    if constexpr (op == Op::Multiply) return keepingFirstNan(a, wrapping(a) * wrapping(b));
    if constexpr (op == Op::Divide || op == Op::Modulo) return divided<op>(a, b);
    if constexpr (op == Op::Minimum) return b < a ? b : a;
    if constexpr (op == Op::Maximum) return a < b ? b : a;
    if constexpr (op == Op::And) return T(a & b);
    if constexpr (op == Op::Or) return T(a | b);
    if constexpr (op == Op::Xor) return T(a ^ b);
    if constexpr (isShift(op)) return T(shifted<op>(std::make_unsigned_t<T>(a), b));
    if constexpr (op == Op::Equal) return a == b;
    if constexpr (op == Op::NotEqual) return a != b;
    if constexpr (op == Op::Less) return a < b;
    if constexpr (op == Op::LessEqual) return a <= b;
}

/// Advances a loop's counter, and tells whether it is still within the limit.
template <class T>
bool step(T& counter, T by, T limit) {
    const bool wrapped = __builtin_add_overflow(counter, by, &counter);
    return !wrapped && (isNegative(by) ? counter >= limit : counter <= limit);
}

inline std::uint8_t withBit(std::uint8_t byte, std::uint32_t bit, bool value) {
    return std::uint8_t((byte & ~(1U << bit)) | unsigned(value) << bit);
}

}  // namespace bumpless::bytecode
