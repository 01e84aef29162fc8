#include "runtime/engines/optimiser/simplify.h"

#include <algorithm>
#include <bit>

#include "runtime/core/bytecode/compute.h"
#include "runtime/core/bytecode/scalars.h"
#include "runtime/engines/optimiser/bytecode.h"

namespace bumpless::optimiser {
namespace {

/// Sums and products of spans up to this cannot overflow.
constexpr std::uint64_t kWidestSpan = UINT32_MAX;

Span become(Instruction& instruction, Operand source, Span span) {
    const Scalar type = instruction.type;
    instruction = move(instruction.out, source);
    if (isReal(type) && bytecode::sizeOf(type) == source.size) instruction.type = type;
    return span;
}

Span becomeConstant(Instruction& instruction, std::uint64_t bits) {
    return become(instruction, constant(bits, instruction.out.size), {bits, bits});
}

bool isFoldable(const Instruction& instruction) {
    const Code code = instruction.code;
    const bool isArithmetic = code == Code::Convert || (code >= Code::Add && code <= Code::LessEqual);
    return isArithmetic &&
           std::ranges::all_of(instruction.in, [](const Operand& in) { return !in || in.isConstant(); });
}

std::uint64_t fold(const Instruction& instruction) {
    std::uint8_t memory[24]{};
    std::uint32_t used = 0;
    const Encoded encoded = encode(instruction, [&](const Operand& operand) {
        if (operand.isConstant()) bytecode::store(memory + used, operand.at);
        return (used += 8) - 8;
    });
    bytecode::compute(encoded.words.data(), memory, memory);
    return bytecode::load<std::uint64_t>(memory);
}

Span absolute(Span pointer, const Bases& bases) {
    return pointer.fromInstance ? Span{pointer.low + bases.lowest, pointer.high + bases.highest} : pointer;
}

Span index(Instruction& index, const Spans& in, const Bases& bases) {
    const std::uint64_t stride = index.offset;
    const Span position = in[1].fromInstance ? Span::any(index.in[1].size) : in[1];
    Span element{0, index.count > 0 ? index.count - 1 : 0};
    if (index.in[2].isConstant() && position.high <= std::min(highestOf(index.type), kWidestSpan)) {
        const std::int64_t first = std::clamp<std::int64_t>(index.in[2].number(), -(1LL << 40), 1LL << 40);
        const std::int64_t low = std::int64_t(position.low) - first, high = std::int64_t(position.high) - first;
        if (low >= 0 && high < index.count) {
            index.checksValue = false;
            element = {std::uint64_t(low), std::uint64_t(high)};
        }
    }
    const Span base = absolute(in[0], bases);
    if (base.low < bytecode::kSystemSize || base.high > bytecode::kMaxMemorySize ||
        element.high * stride > bytecode::kMaxMemorySize - base.high) {
        return {bytecode::kSystemSize, bytecode::kMaxMemorySize};
    }
    index.checksPointer = false;
    const Span result{in[0].low + element.low * stride, in[0].high + element.high * stride, in[0].fromInstance};
    return result.isExact() && !result.fromInstance && !index.checksValue ? becomeConstant(index, result.low) : result;
}

Span offset(Instruction& offset, Span pointer, const Bases& bases) {
    simplifyPointer(offset, pointer, bases);
    if (offset.checksPointer) return {bytecode::kSystemSize, bytecode::kMaxMemorySize};
    const Span result{pointer.low + offset.offset, pointer.high + offset.offset, pointer.fromInstance};
    if (result.isExact() && !result.fromInstance) return becomeConstant(offset, result.low);
    return offset.offset == 0 ? become(offset, offset.in[0], result) : result;
}

/// Through a pointer that is known, it is a plain copy.
void transfer(Instruction& instruction, Span pointer, const Bases& bases) {
    simplifyPointer(instruction, pointer, bases);
    if (instruction.checksPointer || !pointer.isExact()) return;
    const bool loads = instruction.code == Code::Load;
    const Operand near = loads ? instruction.out : instruction.in[1];
    const Operand far{.space = pointer.fromInstance ? Space::Instance : Space::Memory,
                      .isBlock = near.isBlock,
                      .size = near.size,
                      .at = pointer.low + instruction.offset};
    const Operand &to = loads ? near : far, &from = loads ? far : near;
    instruction = near.isBlock ? Instruction{.code = Code::Copy, .out = to, .in = {from}} : move(to, from);
}

Span convert(Instruction& convert, Span from) {
    const auto source = Scalar(convert.detail);
    const Span any = Span::any(convert.out.size);
    if (convert.type == Scalar::Bool) return {0, 1};
    if (source == convert.type) return become(convert, convert.in[0], from);
    if (isReal(source) || isReal(convert.type)) return any;
    if (source == Scalar::Bool) return {0, 1};
    if (convert.out.size == convert.in[0].size) return become(convert, convert.in[0], from);
    if (from.high > highestOf(source)) return any;
    convert.detail = std::uint8_t(unsignedOfSize(convert.in[0].size));
    return from.high <= any.high ? from : any;
}

Span divide(Instruction& divide, Span a) {
    const Operand divisor = divide.in[1];
    const Span any = Span::any(divide.out.size);
    if (!divisor.isConstant() || divisor.at == 0 || divisor.at > highestOf(divide.type)) return any;
    const bool isQuotient = divide.code == Code::Divide;
    if (divisor.at == 1) return isQuotient ? become(divide, divide.in[0], a) : becomeConstant(divide, 0);
    if (a.high > highestOf(divide.type)) return any;
    divide.type = unsignedOfSize(divisor.size);
    if (std::has_single_bit(divisor.at)) {
        divide.code = isQuotient ? Code::ShiftRight : Code::And;
        divide.in[1] = isQuotient ? constant(std::countr_zero(divisor.at), 4) : constant(divisor.at - 1, divisor.size);
    }
    return isQuotient ? Span{a.low / divisor.at, a.high / divisor.at} : Span{0, std::min(a.high, divisor.at - 1)};
}

Span integerArithmetic(Instruction& instruction, Span a, Span b) {
    const Code code = instruction.code;
    const Span any = Span::any(instruction.out.size);
    const bool commutes = code == Code::Add || code == Code::Multiply || (code >= Code::And && code <= Code::Xor);
    if (commutes && instruction.in[0].isConstant()) {
        std::swap(instruction.in[0], instruction.in[1]);
        std::swap(a, b);
    }
    const bool keepsWithZero =
        code == Code::Add || code == Code::Subtract || (code >= Code::Or && code <= Code::RotateRight);
    if (b.isExact() && ((keepsWithZero && b.low == 0) || (code == Code::Multiply && b.low == 1)))
        return become(instruction, instruction.in[0], a);

    const bool small = a.high <= kWidestSpan && b.high <= kWidestSpan;
    const auto unlessWrapped = [&](Span span) { return small && span.high <= any.high ? span : any; };
    const bool positive = std::max(a.high, b.high) <= highestOf(instruction.type);
    switch (code) {
    case Code::Add: return unlessWrapped({a.low + b.low, a.high + b.high});
    case Code::Subtract: return a.low >= b.high ? Span{a.low - b.high, a.high - b.low} : any;
    case Code::Multiply: return unlessWrapped({a.low * b.low, a.high * b.high});
    case Code::Divide:
    case Code::Modulo: return divide(instruction, a);
    case Code::Minimum:
        if (positive && a.high <= b.low) return become(instruction, instruction.in[0], a);
        if (positive && b.high <= a.low) return become(instruction, instruction.in[1], b);
        return positive ? Span{std::min(a.low, b.low), std::min(a.high, b.high)} : any;
    case Code::Maximum: return positive ? Span{std::max(a.low, b.low), std::max(a.high, b.high)} : any;
    case Code::And: return {0, std::min(a.high, b.high)};
    case Code::Or:
    case Code::Xor: return small ? Span{0, std::bit_ceil((a.high | b.high) + 1) - 1} : any;
    case Code::ShiftLeft: return b.isExact() && b.low < 32 ? unlessWrapped({a.low << b.low, a.high << b.low}) : any;
    case Code::ShiftRight: return b.isExact() && b.low < 64 ? Span{a.low >> b.low, a.high >> b.low} : Span{0, a.high};
    default: return any;
    }
}

Span logic(Instruction& instruction) {
    const Code code = instruction.code;
    if (code != Code::And && code != Code::Or) return {0, 1};
    if (instruction.in[0].isConstant()) std::swap(instruction.in[0], instruction.in[1]);
    if (!instruction.in[1].isConstant()) return {0, 1};
    const bool known = instruction.in[1].at != 0;
    if (known == (code == Code::Or)) return becomeConstant(instruction, known ? 1 : 0);
    instruction.code = Code::Move;
    instruction.in[1] = {};
    if (instruction.in[0].isTruth) instruction.type = Scalar::U8;
    return {0, 1};
}

}  // namespace

void simplifyPointer(Instruction& instruction, Span pointer, const Bases& bases) {
    const Span place = absolute(pointer, bases);
    if (place.low < bytecode::kSystemSize || place.high - bytecode::kSystemSize >= instruction.count) return;
    instruction.checksPointer = false;
    const std::uint32_t size = instruction.calls()               ? instruction.in[2].size
                               : instruction.code == Code::Store ? instruction.in[1].size
                                                                 : instruction.out.size;
    instruction.reach = {.space = pointer.fromInstance ? Space::Instance : Space::Memory,
                         .isBlock = true,
                         .size = std::uint32_t(pointer.high - pointer.low) + size,
                         .at = pointer.low + instruction.offset};
}

bool holds(Code comparison, Scalar type, const Operand& a, const Operand& b) {
    return fold({.code = comparison, .type = type, .out = {.space = Space::Value, .size = 1}, .in = {a, b}}) != 0;
}

Span simplify(Instruction& instruction, const Spans& in, const Bases& bases) {
    const auto number = [&](std::size_t i) { return in[i].fromInstance ? Span::any(instruction.in[i].size) : in[i]; };
    const Operand first = instruction.in[0];
    if (instruction.code == Code::Divide && number(1).low > 0) instruction.checksValue = false;
    if (!instruction.mayFault() && isFoldable(instruction)) return becomeConstant(instruction, fold(instruction));

    switch (instruction.code) {
    case Code::Move:
        if (instruction.type != Scalar::Bool || first.isTruth) return become(instruction, first, in[0]);
        return first.isConstant() ? becomeConstant(instruction, 1) : Span{0, 1};
    case Code::Address:
        return first.space == Space::Memory ? becomeConstant(instruction, first.at) : Span{first.at, first.at, true};
    case Code::Offset: return offset(instruction, in[0], bases);
    case Code::Index: return index(instruction, in, bases);
    case Code::Load:
    case Code::Store: transfer(instruction, in[0], bases); break;
    case Code::Convert: return convert(instruction, number(0));
    case Code::GetBit: return {0, 1};
    case Code::TextLength: return {0, first.size - 1};
    case Code::Search:
    case Code::TextFind: return {0, first.size};
    default:
        if (isComparison(instruction.code)) return {0, 1};
        if (instruction.code < Code::Add || instruction.code > Code::RotateRight) break;
        if (instruction.type == Scalar::Bool) return logic(instruction);
        if (isInteger(instruction.type) && instruction.in[1])
            return integerArithmetic(instruction, number(0), number(1));
    }
    return instruction.out && !instruction.out.isBlock ? Span::any(instruction.out.size) : Span{};
}

}  // namespace bumpless::optimiser
