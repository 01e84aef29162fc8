#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "runtime/core/bytecode/cards.h"
#include "runtime/engines/x86_64/translator.h"

namespace bumpless::native {

using namespace x86;
using bytecode::FaultKind;

namespace {

constexpr std::uint32_t kChunk = 16, kLongestUnrolled = 8 * kChunk;
constexpr std::uint64_t kMostFolded = 1 << 24;
constexpr std::size_t kLookAhead = 4;

bool isImmediate(const Operand& operand) {
    return operand.isConstant() && std::in_range<std::int32_t>(operand.number());
}

bool isScale(std::uint32_t stride) { return optimiser::isScalarSize(stride); }

Mem part(const Mem& block, std::uint32_t offset, std::uint32_t size) {
    Mem result = block.cloneAdjusted(offset);
    result.setSize(size);
    return result;
}

}  // namespace

void Translator::move(const Instruction& it) {
    const Operand& from = it.in[0];
    if (it.type == Scalar::Bool) return registers_.define(it, registers_.truth(from));
    if (!isImmediate(from) || !it.out.isStored() || registers_.isResident(it.out))
        return registers_.define(it, registers_.readEither(from, optimiser::isReal(it.type)));
    as_.mov(registers_.home(it.out), from.number());
    registers_.forget(it.out);
}

void Translator::bit(const Instruction& it) {
    if (it.code == Code::SetBit) {
        as_.mov(eax, registers_.truth(it.in[1]).r32());
        as_.shl(eax, it.offset);
    }
    const Gp result = registers_.copy(it.in[0], it.out).r32();
    if (it.code == Code::SetBit) {
        as_.and_(result, 0xFF ^ 1U << it.offset);
        as_.or_(result, eax);
    } else {
        as_.shr(result, it.offset);
        as_.and_(result, 1);
    }
    registers_.define(it, result);
}

void Translator::address(const Instruction& it) {
    const Mem place =
        it.code == Code::Offset ? ptr(checkedPointer(it), std::int32_t(it.offset)) : registers_.home(it.in[0]);
    const Gp result = registers_.fresh(it.out).r32();
    as_.lea(result, place);
    if (it.code == Code::Address) as_.sub(result, kMemory.r32());
    registers_.define(it, result);
}

Gp Translator::checkedPointer(const Instruction& it) {
    const Gp pointer = registers_.read(it.in[0]);
    if (it.checksPointer) {
        as_.lea(eax, ptr(pointer, -std::int32_t(bytecode::kSystemSize)));
        as_.cmp(eax, it.count);
        as_.jae(faultAt(it, FaultKind::BadPointer));
    }
    return pointer;
}

void Translator::load(const Instruction& it, const Mem& from) {
    if (it.out.isBlock) {
        copyBlock(registers_.home(it.out), from, it.out.size);
        return registers_.forget(it.out);
    }
    // A load has no type, so its first use tells which kind of register is best.
    bool forReal = false;
    for (std::size_t i = std::min(position_ + kLookAhead, routine_.code.size() - 1); i > position_; --i) {
        const Instruction& user = routine_.code[i];
        if (user.in[0].is(it.out) || user.in[1].is(it.out))
            forReal = optimiser::isReal(user.code == Code::Convert ? Scalar(user.detail) : user.type);
    }
    const Reg result = forReal && it.out.size >= 4 ? Reg(registers_.freshReal(it.out)) : Reg(registers_.fresh(it.out));
    registers_.load(result, from, it.out.size);
    registers_.define(it, result);
}

void Translator::store(const Instruction& it) {
    const Operand& value = it.in[1];
    const Gp pointer = checkedPointer(it);
    const Mem to = ptr(kMemory, pointer, 0, std::int32_t(it.offset));
    if (it.marks()) {
        as_.lea(eax, ptr(pointer, std::int32_t(it.offset)));
        markCards(it.destination, value.size);
    }
    if (value.isBlock) {
        copyBlock(to, registers_.home(value), value.size);
    } else if (isImmediate(value)) {
        as_.mov(part(to, 0, value.size), value.number());
    } else {
        registers_.store(to, registers_.readEither(value, false), value.size);
    }
    registers_.forget(it.reach);
}

/// The element's number, from 0, in rcx or in the index's own register.
Gp Translator::position(const Instruction& it) {
    const Operand& lowest = it.in[2];
    const Gp index = registers_.read(it.in[1]);
    const bool boundsFit = isImmediate(lowest) && lowest.number() > INT32_MIN && it.count <= INT32_MAX &&
                           lowest.number() + it.count - 1 <= INT32_MAX;
    Gp position = sized(rcx, boundsFit ? lowest.size : 8);
    if (!boundsFit) {
        extend(rcx, index, it.type);
        extend(rax, registers_.read(lowest), it.type);
        as_.sub(rcx, rax);
        as_.mov(eax, it.count);
    } else if (lowest.at == 0) {
        position = sized(index, lowest.size);
    } else {
        as_.lea(position, ptr(index, std::int32_t(-lowest.number())));
    }
    if (it.checksValue) {
        boundsFit ? as_.cmp(position, it.count) : as_.cmp(rcx, rax);
        as_.jae(faultAt(it, FaultKind::BadIndex));
    }
    return position.r64();
}

void Translator::index(const Instruction& it) {
    const Operand& base = it.in[0];
    const std::uint32_t stride = it.offset;
    // Without a check, the lowest index can be taken off the address instead.
    const bool isDirect =
        !it.mayFault() && it.in[2].isConstant() && it.in[2].at < kMostFolded && it.in[2].at * stride < kMostFolded;
    const auto displacement = isDirect ? -std::int32_t(it.in[2].at * stride) : 0;
    Gp distance = isDirect ? registers_.read(it.in[1]) : position(it);
    if (!isScale(stride)) {
        if (stride <= INT32_MAX) {
            as_.imul(rcx, distance, stride);
        } else {
            as_.mov(rcx, distance);
            as_.mov(eax, stride);
            as_.imul(rcx, rax);
        }
        distance = rcx;
    }
    const std::uint32_t shift = isScale(stride) ? std::countr_zero(stride) : 0;
    const Instruction& next = routine_.code[position_ + 1];
    const bool isKnown = base.isConstant() && !it.checksPointer;
    if (isKnown && optimiser::loadsElement(it, next)) {
        registers_.forgetLastUses(it);
        ++position_;
        return load(next, ptr(kMemory, distance, shift, std::int32_t(base.at + next.offset) + displacement));
    }

    const std::int32_t known = std::int32_t(isKnown ? base.at : 0) + displacement;
    Mem element = shift == 0 ? ptr(distance, known) : ptr(std::uint64_t(std::int64_t{known}), distance, shift);
    if (!isKnown) {
        const Gp start = registers_.read(base);
        element = ptr(start, distance, shift, displacement);
        if (it.checksPointer) {
            const asmjit::Label bad = faultAt(it, FaultKind::BadPointer);
            as_.cmp(start.r32(), bytecode::kSystemSize);
            as_.jb(bad);
            as_.lea(rax, element);
            as_.cmp(rax, bytecode::kMaxMemorySize);
            as_.ja(bad);
            element = ptr(rax);
        }
    }
    const Gp result = registers_.fresh(it.out).r32();
    as_.lea(result, element);
    registers_.define(it, result);
}

/// The blocks may overlap, so all is loaded before anything is stored.
void Translator::copyBlock(const Mem& to, const Mem& from, std::uint32_t size) {
    if (size == 0) return;
    if (size > kLongestUnrolled) {
        as_.lea(rax, to);
        as_.lea(rcx, from);
        registers_.prepareCall();
        as_.mov(rdi, rax);
        as_.mov(rsi, rcx);
        as_.mov(edx, size);
        callFunction(reinterpret_cast<std::uintptr_t>(&std::memmove));
    } else if (size < kChunk) {
        const std::uint32_t half = std::bit_floor(size);
        registers_.load(rax, from, half);
        registers_.load(rdx, part(from, size - half, half), half);
        registers_.store(to, rax, half);
        registers_.store(part(to, size - half, half), rdx, half);
    } else {
        registers_.vacateUpperReals();
        const auto chunk = [&](const Mem& block, std::uint32_t i) {
            return part(block, std::min(i * kChunk, size - kChunk), kChunk);
        };
        const std::uint32_t chunks = (size + kChunk - 1) / kChunk;
        for (std::uint32_t i = 0; i < chunks; ++i) as_.movups(xmm(8 + i), chunk(from, i));
        for (std::uint32_t i = 0; i < chunks; ++i) as_.movups(chunk(to, i), xmm(8 + i));
    }
}

void Translator::clear(const Instruction& it) {
    const std::uint32_t size = it.out.size, step = std::min(std::bit_floor(size), kChunk);
    const Mem block = registers_.home(it.out);
    if (size > kLongestUnrolled) {
        registers_.prepareCall();
        as_.lea(rdi, block);
        as_.xor_(esi, esi);
        as_.mov(edx, size);
        callFunction(reinterpret_cast<std::uintptr_t>(&std::memset));
    } else {
        if (step == kChunk) as_.xorps(xmm0, xmm0);
        for (std::uint32_t done = 0; done < size; done += step) {
            const Mem next = part(block, std::min(done, size - step), step);
            step == kChunk ? as_.movups(next, xmm0) : as_.mov(next, 0);
        }
    }
    registers_.forget(it.out);
}

void Translator::mark(const Instruction& it) {
    as_.lea(eax, registers_.home(it.in[0]));
    as_.sub(eax, kMemory.r32());
    markCards(it.destination, it.in[0].size);
}

void Translator::markCards(std::uint32_t map, std::uint32_t size) {
    static_assert(bytecode::kMarked == 0xFF, "-1 fills a store of any width with marks");
    const std::uint32_t count = bytecode::cardsFor(size), step = std::min(std::bit_floor(count), 8U);
    const Mem cards = ptr(kMemory, rax, 0, std::int32_t(map));
    as_.shr(eax, bytecode::kCardShift);
    as_.mov(part(cards, count - step, step), -1);
    if (count <= 2 * step) {
        if (count > step) as_.mov(part(cards, 0, step), -1);
        return;
    }
    const asmjit::Label again = as_.newLabel();
    as_.lea(ecx, ptr(rax, std::int32_t(count - step)));
    as_.bind(again);
    as_.mov(part(cards, 0, step), -1);
    as_.add(eax, step);
    as_.cmp(eax, ecx);
    as_.jb(again);
}

}  // namespace bumpless::native
