#include "runtime/core/bytecode/compute.h"

#include <algorithm>

#include "runtime/core/bytecode/arithmetic.h"
#include "runtime/core/bytecode/text.h"

namespace bumpless::bytecode {
namespace {

template <class T>
T math(MathFunction function, T x, T y) {
    switch (function) {
    case MathFunction::Sqrt: return std::sqrt(x);
    case MathFunction::Ln: return std::log(x);
    case MathFunction::Log: return std::log10(x);
    case MathFunction::Exp: return std::exp(x);
    case MathFunction::Sin: return std::sin(x);
    case MathFunction::Cos: return std::cos(x);
    case MathFunction::Tan: return std::tan(x);
    case MathFunction::Asin: return std::asin(x);
    case MathFunction::Acos: return std::acos(x);
    case MathFunction::Atan: return std::atan(x);
    case MathFunction::Atan2: return std::atan2(x, y);
    case MathFunction::Power: return std::pow(x, y);
    case MathFunction::Trunc: return std::trunc(x);
    }
    return x;
}

}  // namespace

void compute(const std::uint32_t* words, std::uint8_t* memory, std::uint8_t* instance) {
    const Head head = Head::decode(*words);
    const auto at = [&](int word) { return slotAt(words[word], memory, instance); };
    switch (head.op) {
#define BUMPLESS_UNARY(name)                                \
    case Op::name:                                          \
        return withType<findOp(Op::name)->types>(head.type, \
                                                 [&]<class T>(T) { store(at(1), apply<Op::name>(load<T>(at(2)))); });
#define BUMPLESS_BINARY(name)                                                                       \
    case Op::name:                                                                                  \
        return withType<findOp(Op::name)->types>(head.type, [&]<class T>(T) {                       \
            store(at(1), apply<Op::name>(load<T>(at(2)), load<SecondOperand<Op::name, T>>(at(3)))); \
        });
        BUMPLESS_UNARY_OPS(BUMPLESS_UNARY)
        BUMPLESS_BINARY_OPS(BUMPLESS_BINARY)
#undef BUMPLESS_UNARY
#undef BUMPLESS_BINARY
    case Op::Convert:
        return withType(head.type, [&]<class To>(To) {
            withType(Scalar(head.detail), [&]<class From>(From) { store(at(1), convert<To>(load<From>(at(2)))); });
        });
    case Op::Copy: std::memmove(at(1), at(3), std::min(words[2], words[4])); return;
    case Op::Clear: std::memset(at(1), 0, words[2]); return;
    case Op::Address: return store(at(1), std::uint32_t(at(2) - memory));
    case Op::GetBit: return store<bool>(at(1), (*at(2) >> words[3] & 1) != 0);
    case Op::SetBit: return store(at(1), withBit(*at(1), words[3], load<bool>(at(2))));
    case Op::Math:
        return withType<kReals>(head.type, [&]<class T>(T) {
            store(at(1), math(MathFunction(head.detail), load<T>(at(2)), load<T>(at(3))));
        });
    case Op::Step:
        return withType<kIntegers>(head.type, [&]<class T>(T) {
            T counter = load<T>(at(2));
            const bool within = step(counter, load<T>(at(3)), load<T>(at(4)));
            store(at(2), counter);
            store(at(1), within);
        });
    default: return runTextInstruction(words, memory, instance);
    }
}

}  // namespace bumpless::bytecode
