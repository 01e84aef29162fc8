#include "runtime/engines/optimiser/quick_text.h"
#include "runtime/engines/x86_64/translator.h"

namespace bumpless::native {

#ifdef __x86_64__
using namespace x86;

namespace {

namespace quick = optimiser::quick;
using Characters = const std::uint8_t*;

[[gnu::flatten]] std::uint32_t measure(Characters text, std::uint32_t capacity) {
    return quick::textAt(text, capacity).length;
}

[[gnu::flatten]] void put(std::uint8_t* to, Characters from, std::uint32_t count) {
    quick::join(to, UINT32_MAX, quick::Text{from, count});
}

[[gnu::flatten]] void join(std::uint8_t* to, Characters first, std::uint32_t firstLength, std::uint32_t secondLength,
                           Characters second) {
    quick::join(to, UINT32_MAX, quick::Text{first, firstLength}, quick::Text{second, secondLength});
}

[[gnu::flatten]] std::uint32_t search(Characters text, Characters sought, std::uint32_t length,
                                      std::uint32_t soughtLength) {
    return quick::positionOf({sought, soughtLength}, {text, length});
}

}  // namespace

void Translator::string(const Instruction& it) {
    const bool puts = it.code == Code::Put;
    const auto pass = [&](const Gp& to, const Operand& number) {
        as_.emit(Inst::kIdMov, to, registers_.source(number));
    };
    const auto point = [&](const Gp& to, const Operand& text, const Operand& offset, const Gp& passed) {
        as_.lea(to, registers_.home(text, offset.isConstant() ? std::int32_t(offset.at) : 0));
        if (offset && !offset.isConstant()) as_.add(to, passed);
    };
    if (puts && !it.in[1].isConstant()) pass(eax, it.in[1]);
    if (it.in[2]) pass(edx, it.in[2]);
    if (it.in[3] && !(puts && it.in[3].isConstant())) pass(ecx, it.in[3]);
    registers_.forgetLastUses(it);
    registers_.prepareCall();
    if (it.out.isBlock) {
        point(rdi, it.out, puts ? it.in[3] : Operand{}, rcx);
        point(rsi, it.in[0], puts ? it.in[1] : Operand{}, rax);
        if (!puts) as_.lea(r8, registers_.home(it.in[1]));
        callFunction(puts ? reinterpret_cast<std::uintptr_t>(&put) : reinterpret_cast<std::uintptr_t>(&join));
        return registers_.forget(it.out);
    }
    const bool searches = it.code == Code::Search;
    as_.lea(rdi, registers_.home(it.in[0]));
    searches ? as_.lea(rsi, registers_.home(it.in[1])) : as_.mov(esi, it.in[0].size - 1);
    callFunction(searches ? reinterpret_cast<std::uintptr_t>(&search) : reinterpret_cast<std::uintptr_t>(&measure));
    registers_.unlock();
    const Gp result = registers_.fresh(it.out);
    as_.mov(result.r32(), eax);
    registers_.define(it, result);
}
#else
void Translator::string(const Instruction&) {}  // nothing is translated on another processor
#endif

}  // namespace bumpless::native
