#include <bit>

#include "runtime/engines/x86_64/translator.h"

namespace bumpless::native {

using namespace x86;
using optimiser::constant;

namespace {

asmjit::InstId bySize(const Operand& operand, asmjit::InstId single, asmjit::InstId twice) {
    return operand.size == 4 ? single : twice;
}

asmjit::InstId operationOf(const Instruction& it) {
    switch (it.code) {
    case Code::Add: return bySize(it.out, Inst::kIdAddss, Inst::kIdAddsd);
    case Code::Subtract: return bySize(it.out, Inst::kIdSubss, Inst::kIdSubsd);
    case Code::Multiply: return bySize(it.out, Inst::kIdMulss, Inst::kIdMulsd);
    case Code::Divide: return bySize(it.out, Inst::kIdDivss, Inst::kIdDivsd);
    case Code::Minimum: return bySize(it.out, Inst::kIdMinss, Inst::kIdMinsd);
    case Code::Maximum: return bySize(it.out, Inst::kIdMaxss, Inst::kIdMaxsd);
    case Code::Negate: return Inst::kIdXorps;
    case Code::Absolute: return Inst::kIdAndps;
    default: return bySize(it.out, Inst::kIdSqrtss, Inst::kIdSqrtsd);
    }
}

}  // namespace

CondCode Translator::compareReals(Code comparison, const Operand& a, const Operand& b) {
    const asmjit::Operand first = registers_.realSource(a);
    const Xmm second = registers_.readReal(b);
    if (comparison == Code::Less || comparison == Code::LessEqual) {
        // "Above" is false for NaN, whereas "below" is true.
        as_.emit(bySize(a, Inst::kIdUcomiss, Inst::kIdUcomisd), second, first);
        return comparison == Code::Less ? CondCode::kA : CondCode::kAE;
    }
    as_.movaps(xmm0, second);
    as_.emit(bySize(a, Inst::kIdCmpss, Inst::kIdCmpsd), xmm0, first, asmjit::imm(CmpImm::kEQ));
    as_.movd(eax, xmm0);
    as_.test(eax, eax);
    return comparison == Code::Equal ? CondCode::kNZ : CondCode::kZ;
}

// The order of the operands decides which NaN or which zero comes out, so it is never changed for speed.
void Translator::real(const Instruction& it) {
    const bool picks = it.code == Code::Minimum || it.code == Code::Maximum;
    const std::uint64_t sign = std::uint64_t{1} << (8 * it.out.size - 1);
    asmjit::Operand second;
    if (it.code == Code::Negate || it.code == Code::Absolute) {
        second = registers_.readReal(constant(it.code == Code::Negate ? sign : sign - 1, it.out.size));
    } else if (it.code != Code::Math) {
        second = registers_.realSource(it.in[picks ? 0 : 1]);
    }
    const Xmm result = registers_.copyReal(it.in[picks ? 1 : 0], it.out);
    if (it.code == Code::Math) second = result;
    as_.emit(operationOf(it), result, second);
    registers_.define(it, result);
}

void Translator::convertReal(const Instruction& it) {
    const auto from = Scalar(it.detail);
    const Operand& value = it.in[0];
    if (!optimiser::isReal(from)) {
        extend(rax, from == Scalar::Bool ? registers_.truth(value) : registers_.read(value), from);
        const Xmm result = registers_.freshReal(it.out);
        as_.xorps(result, result);
        as_.emit(bySize(it.out, Inst::kIdCvtsi2ss, Inst::kIdCvtsi2sd), result, rax);
        return registers_.define(it, result);
    }
    const Xmm number = registers_.copyReal(value, optimiser::isReal(it.type) ? it.out : Operand{});
    if (from == Scalar::F32 && it.type != from) as_.cvtss2sd(number, number);
    if (from == Scalar::F64 && it.type == Scalar::F32) as_.cvtsd2ss(number, number);
    if (optimiser::isReal(it.type)) return registers_.define(it, number);

    const auto highest = double(optimiser::highestOf(it.type));
    const auto bound = [&](double limit) { return registers_.home(constant(std::bit_cast<std::uint64_t>(limit), 8)); };
    as_.movaps(xmm0, number);
    as_.cmpsd(xmm0, number, CmpImm::kORD);
    as_.andps(number, xmm0);
    as_.maxsd(number, bound(optimiser::isSigned(it.type) ? -highest - 1 : 0));
    as_.minsd(number, bound(highest));
    as_.cvtsd2si(rax, number);
    const Gp result = registers_.fresh(it.out);
    as_.mov(result.r32(), eax);
    defineCut(it, result);
}

}  // namespace bumpless::native
