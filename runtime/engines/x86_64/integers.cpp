#include <bit>
#include <utility>

#include "runtime/engines/x86_64/translator.h"

namespace bumpless::native {

using namespace x86;
using optimiser::constant;
using optimiser::isSigned;

namespace {

CondCode conditionOf(Code comparison, Scalar type) {
    switch (comparison) {
    case Code::Equal: return CondCode::kE;
    case Code::NotEqual: return CondCode::kNE;
    case Code::Less: return isSigned(type) ? CondCode::kL : CondCode::kB;
    default: return isSigned(type) ? CondCode::kLE : CondCode::kBE;
    }
}

__extension__ using Unsigned128 = unsigned __int128;

}  // namespace

CondCode Translator::compare(Code comparison, Scalar type, const Operand& a, const Operand& b) {
    if (optimiser::isReal(type)) return compareReals(comparison, a, b);
    const CondCode holds = conditionOf(comparison, type);
    if (type == Scalar::Bool) {
        const Gp first = registers_.truth(a);
        as_.cmp(first.r32(), registers_.truth(b).r32());
        return holds;
    }
    const bool swaps = a.isConstant();
    const Operand &left = swaps ? b : a, &right = swaps ? a : b;
    const asmjit::Operand second = registers_.source(right);
    const asmjit::Operand first = sized(registers_.read(left), left.size);
    const bool withZero = right.isConstant() && right.at == 0;
    withZero ? as_.emit(Inst::kIdTest, first, first) : as_.emit(Inst::kIdCmp, first, second);
    return swaps ? reverseCond(holds) : holds;
}

void Translator::setIf(const Instruction& it, Code comparison, Scalar type, const Operand& b) {
    const Gp result = registers_.fresh();
    as_.xor_(result.r32(), result.r32());
    as_.set(compare(comparison, type, it.in[0], b), result.r8());
    registers_.define(it, result);
}

void Translator::select(const Instruction& it) {
    const CondCode holds = compare(it.comparison, it.type, it.in[0], it.in[1]);
    registers_.unlock();
    const Gp chosen = registers_.read(it.in[2]), result = registers_.copy(it.in[3], it.out);
    as_.cmov(holds, wide(result, it.out.size), wide(chosen, it.out.size));
    registers_.define(it, result);
}

void Translator::logic(const Instruction& it) {
    if (it.code == Code::Not) return setIf(it, Code::Equal, Scalar::U8, constant(0, 1));
    const bool swaps = it.in[1].isTruth && (it.in[1].isLast || !it.in[0].isTruth);
    const Operand &a = it.in[swaps ? 1 : 0], &b = it.in[swaps ? 0 : 1];
    const Gp second = registers_.truth(b);
    const Gp first = a.isTruth ? Gp() : registers_.truth(a);
    const Gp result = a.isTruth ? registers_.copy(a, it.out) : registers_.fresh(it.out);
    if (!a.isTruth) as_.mov(result.r32(), first.r32());
    const bool needsBoth = it.code == Code::And || it.code == Code::Minimum;
    as_.emit(needsBoth ? Inst::kIdAnd : it.code == Code::Xor ? Inst::kIdXor : Inst::kIdOr, result.r32(), second.r32());
    registers_.define(it, result);
}

void Translator::integer(const Instruction& it) {
    switch (it.code) {
    case Code::Add: return binary(it, Inst::kIdAdd);
    case Code::Subtract: return binary(it, Inst::kIdSub);
    case Code::Multiply: return binary(it, Inst::kIdImul);
    case Code::And: return binary(it, Inst::kIdAnd);
    case Code::Or: return binary(it, Inst::kIdOr);
    case Code::Xor: return binary(it, Inst::kIdXor);
    case Code::Divide:
    case Code::Modulo: return divide(it);
    case Code::Minimum:
    case Code::Maximum: return extreme(it);
    default: return it.in[1] ? shift(it) : unary(it);
    }
}

void Translator::defineCut(const Instruction& it, const Gp& result) {
    if (it.out.size < 4) as_.movzx(result.r32(), sized(result, it.out.size));
    registers_.define(it, result);
}

void Translator::binary(const Instruction& it, asmjit::InstId operation) {
    const std::uint32_t size = it.out.size;
    const auto isSpent = [&](const Operand& each) { return each.isLast || each.is(it.out); };
    const bool swaps = it.code != Code::Subtract && isSpent(it.in[1]) && !isSpent(it.in[0]);
    const Operand &a = it.in[swaps ? 1 : 0], &b = it.in[swaps ? 0 : 1];
    asmjit::Operand second = registers_.source(b);
    if (second.isImm() && it.code <= Code::Subtract && !isSpent(a) && b.number() != INT32_MIN) {
        const Mem sum = ptr(registers_.read(a), std::int32_t(it.code == Code::Add ? b.number() : -b.number()));
        const Gp result = wide(registers_.fresh(it.out), size);
        as_.lea(result, sum);
        return defineCut(it, result);
    }
    if (size < 4) second = b.isConstant() ? asmjit::Operand(asmjit::imm(b.at)) : registers_.read(b).r32();
    const Gp result = wide(registers_.copy(a, it.out), size);

    const std::uint64_t factor = it.code == Code::Multiply && b.isConstant() ? b.at : 0;
    if (std::has_single_bit(factor)) {
        as_.shl(result, std::countr_zero(factor));
    } else if (factor == 3 || factor == 5 || factor == 9) {
        as_.lea(result, ptr(result.r64(), result.r64(), std::countr_zero(factor - 1)));
    } else if (factor > 1 && factor < UINT32_MAX && std::has_single_bit(factor + 1)) {
        as_.mov(wide(rax, size), result);
        as_.shl(result, std::countr_one(factor));
        as_.sub(result, wide(rax, size));
    } else {
        as_.emit(operation, result, second);
    }
    it.code >= Code::And ? registers_.define(it, result) : defineCut(it, result);
}

void Translator::unary(const Instruction& it) {
    const Gp result = wide(registers_.copy(it.in[0], it.out), it.out.size), other = wide(rax, it.out.size);
    if (it.code == Code::Not) as_.not_(result);
    if (it.code == Code::Negate) as_.neg(result);
    if (it.code == Code::Absolute && isSigned(it.type)) {
        extend(other, result, it.type);
        as_.mov(result, other);
        as_.neg(result);
        as_.cmovs(result, other);
    }
    defineCut(it, result);
}

void Translator::extreme(const Instruction& it) {
    const std::uint32_t size = it.out.size;
    const Gp second = registers_.read(it.in[1]), result = registers_.copy(it.in[0], it.out);
    const CondCode less = conditionOf(Code::Less, it.type);
    as_.cmp(sized(result, size), sized(second, size));
    as_.cmov(it.code == Code::Maximum ? less : negateCond(less), wide(result, size), wide(second, size));
    registers_.define(it, result);
}

void Translator::shift(const Instruction& it) {
    constexpr asmjit::InstId kOperations[] = {Inst::kIdShl, Inst::kIdShr, Inst::kIdRol, Inst::kIdRor};
    const asmjit::InstId operation = kOperations[int(it.code) - int(Code::ShiftLeft)];
    const Operand& count = it.in[1];
    const std::uint32_t bits = 8 * it.out.size;
    const bool rotates = it.code >= Code::RotateLeft;
    if (!count.isConstant()) as_.mov(ecx, registers_.read(count).r32());
    const Gp result = wide(registers_.copy(it.in[0], it.out), it.out.size);
    const Gp moved = rotates ? sized(result, it.out.size) : result;
    if (!count.isConstant()) {
        as_.emit(operation, moved, cl);
    } else if (rotates || count.at < bits) {
        as_.emit(operation, moved, asmjit::imm(count.at % bits));
    } else {
        as_.xor_(result.r32(), result.r32());
    }
    if (!rotates && !count.isConstant()) {
        as_.xor_(eax, eax);
        as_.cmp(ecx, bits);
        as_.cmovae(result, wide(rax, it.out.size));
    }
    it.code == Code::ShiftLeft ? defineCut(it, result) : registers_.define(it, result);
}

void Translator::extend(const Gp& to, const Gp& from, Scalar type) {
    const std::uint32_t size = bytecode::sizeOf(type);
    if (!isSigned(type) || size >= to.size()) {
        as_.mov(wide(to, std::min(size, to.size())), wide(from, std::min(size, to.size())));
    } else {
        as_.emit(size == 4 ? Inst::kIdMovsxd : Inst::kIdMovsx, to, sized(from, size));
    }
}

void Translator::divide(const Instruction& it) {
    const Operand& divisor = it.in[1];
    const std::uint32_t size = it.out.size;
    if (divisor.isConstant() && divisor.at > 1 && divisor.at <= optimiser::highestOf(it.type) && it.type != Scalar::U64)
        return divideByConstant(it);

    const bool isQuotient = it.code == Code::Divide;
    const Gp a = wide(rax, size), b = wide(rcx, size), rest = wide(rdx, size);
    const asmjit::Label done = as_.newLabel(), ordinary = as_.newLabel();
    extend(b, registers_.read(divisor), it.type);
    extend(a, registers_.read(it.in[0]), it.type);
    as_.xor_(edx, edx);
    if (it.checksValue || !isQuotient) {
        as_.test(b, b);
        as_.jz(isQuotient ? faultAt(it, bytecode::FaultKind::DivisionByZero) : done);
    }
    if (isSigned(it.type)) {
        // The lowest integer divided by -1 would trap.
        as_.cmp(b, -1);
        as_.jne(ordinary);
        as_.neg(a);
        as_.jmp(done);
        as_.bind(ordinary);
        size == 8 ? as_.cqo() : as_.cdq();
    }
    as_.emit(isSigned(it.type) ? Inst::kIdIdiv : Inst::kIdDiv, rest, a, b);
    as_.bind(done);
    registers_.unlock();
    const Gp result = registers_.fresh(it.out);
    as_.mov(wide(result, size), isQuotient ? a : rest);
    defineCut(it, result);
}

/// Multiplies by the reciprocal, rounded up, with enough bits for the quotient to be exact.
void Translator::divideByConstant(const Instruction& it) {
    const std::uint64_t divisor = it.in[1].at;
    const std::uint32_t size = it.out.size, logarithm = std::bit_width(divisor - 1);
    const auto reciprocal = [&](std::uint32_t bits) { return std::uint64_t((Unsigned128{1} << bits) / divisor + 1); };
    extend(rcx, registers_.read(it.in[0]), it.type);
    const bool shifts = isSigned(it.type) && std::has_single_bit(divisor) && divisor <= INT32_MAX;
    if (shifts) {
        as_.lea(rdx, ptr(rcx, std::int32_t(divisor - 1)));
        as_.test(rcx, rcx);
        as_.cmovns(rdx, rcx);
        as_.sar(rdx, logarithm);
    } else if (!isSigned(it.type)) {
        as_.mov(rax, reciprocal(64));
        as_.mul(rdx, rax, rcx);
    } else if (size < 8) {
        as_.mov(rdx, reciprocal(31 + logarithm));
        as_.imul(rdx, rcx);
        as_.sar(rdx, 31 + logarithm);
    } else {
        as_.mov(rax, reciprocal(63 + logarithm));
        as_.imul(rdx, rax, rcx);
        as_.add(rdx, rcx);
        as_.sar(rdx, logarithm - 1);
    }
    if (isSigned(it.type) && !shifts) {
        as_.mov(rax, rcx);
        as_.shr(rax, 63);
        as_.add(rdx, rax);
    }
    if (it.code == Code::Modulo) {
        if (shifts) {
            as_.shl(rdx, logarithm);
        } else {
            as_.mov(rax, divisor);
            as_.imul(rdx, rax);
        }
        as_.sub(rcx, rdx);
    }
    registers_.forgetLastUses(it);
    registers_.unlock();
    const Gp result = registers_.fresh(it.out);
    as_.mov(wide(result, size), wide(it.code == Code::Modulo ? rcx : rdx, size));
    defineCut(it, result);
}

void Translator::convertInteger(const Instruction& it) {
    const auto from = Scalar(it.detail);
    const Operand& value = it.in[0];
    if (from == Scalar::Bool) return registers_.define(it, registers_.truth(value));
    if (it.type == Scalar::Bool) return setIf(it, Code::NotEqual, from, constant(0, value.size));
    if (!isSigned(from) && it.out.size >= value.size) return registers_.define(it, registers_.read(value));
    const asmjit::Operand source = value.isConstant() || it.out.size <= value.size
                                       ? sized(registers_.read(value), std::min(it.out.size, value.size))
                                       : registers_.source(value);
    const Gp result = wide(registers_.fresh(it.out), it.out.size);
    if (it.out.size <= value.size) {
        as_.emit(it.out.size < 4 ? Inst::kIdMovzx : Inst::kIdMov, result, source);
        return registers_.define(it, result);
    }
    as_.emit(value.size == 4 ? Inst::kIdMovsxd : Inst::kIdMovsx, result, source);
    defineCut(it, result);
}

}  // namespace bumpless::native
