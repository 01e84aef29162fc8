#include <algorithm>
#include <climits>
#include <utility>

#include "runtime/engines/optimiser/bytecode.h"
#include "runtime/engines/optimiser/passes.h"
#include "runtime/engines/x86_64/translator.h"

namespace bumpless::native {

using namespace x86;
using bytecode::FaultKind;
using optimiser::isReal;

namespace {

constexpr std::size_t kMostCandidates = 48;

bool isOfString(const Instruction& it) {
    return (it.code >= Code::Put && it.code <= Code::Search) || (it.code == Code::TextLength && it.type == Scalar::U8);
}

/// Whether the instruction is left to an optimiser::Operation.
bool needsOperation(const Instruction& it) {
    if (it.code == Code::Math) return bytecode::MathFunction(it.detail) != bytecode::MathFunction::Sqrt;
    if (it.code != Code::Convert) return it.code >= Code::TextMove && it.code <= Code::Parse;
    const auto from = Scalar(it.detail);
    if (isReal(from)) return it.type == Scalar::Bool || it.type == Scalar::I64 || it.type == Scalar::U64;
    return isReal(it.type) && from == Scalar::U64;
}

}  // namespace

Translator::Translator(Assembler& as, optimiser::Workspace& workspace, Linkage& linkage, const Routine& routine)
    : as_(as),
      workspace_(workspace),
      linkage_(linkage),
      routine_(routine),
      loopEnds_(optimiser::findLoops(routine)),
      registers_(as, workspace, routine.bases),
      destinations_(routine.labels) {}

void Translator::translate() {
    for (; position_ < routine_.code.size(); ++position_) {
        translate(routine_.code[position_]);
        const Instruction& it = routine_.code[position_];  // the second, if two were taken at once
        registers_.forgetLastUses(it);
        registers_.unlock();
        if (position_ == loopEnd_ && it.jumps()) registers_.endLoop();
        fallsThrough_ = it.code != Code::Jump && it.code != Code::Return;
    }
    emitAfterwards();
}

void Translator::translate(const Instruction& it) {
    if (isOfString(it)) return string(it);
    if (needsOperation(it)) return callOperation(it);
    if (optimiser::isComparison(it.code)) return setIf(it, it.code, it.type, it.in[1]);
    switch (it.code) {
    case Code::Label: return bind(it);
    case Code::Return: as_.ret(); return;
    case Code::Jump: return it.goesBack ? jumpBack(it) : void(as_.jmp(forwardTo(it.destination)));
    case Code::Branch: return branch(it);
    case Code::Loop: return loop(it);
    case Code::Switch: return jumpByTable(it);
    case Code::CallBlock:
    case Code::CallThrough: return call(it);
    case Code::Select: return select(it);
    case Code::Move: return move(it);
    case Code::Convert: return isReal(it.type) || isReal(Scalar(it.detail)) ? convertReal(it) : convertInteger(it);
    case Code::Copy:
        copyBlock(registers_.home(it.out), registers_.home(it.in[0]), it.out.size);
        return registers_.forget(it.out);
    case Code::Clear: return clear(it);
    case Code::Address:
    case Code::Offset: return address(it);
    case Code::Load: return load(it, ptr(kMemory, checkedPointer(it), 0, std::int32_t(it.offset)));
    case Code::Store: return store(it);
    case Code::Mark: return mark(it);
    case Code::Index: return index(it);
    case Code::GetBit:
    case Code::SetBit: return bit(it);
    default: return it.type == Scalar::Bool ? logic(it) : isReal(it.type) ? real(it) : integer(it);
    }
}

void Translator::bind(const Instruction& label) {
    Destination& destination = destinations_[label.destination];
    if (fallsThrough_) forwardTo(label.destination);
    if (destination.forward.isValid()) as_.bind(destination.forward);
    registers_.setContents(std::exchange(destination.contents, std::nullopt).value_or(Registers::Contents{}));
    if (!label.goesBack) return;
    const std::vector<Registers::Resident> residents = residentsOf(position_, loopEnds_[position_]);
    registers_.beginLoop(residents);
    if (!residents.empty()) {
        loopEnd_ = loopEnds_[position_];
        as_.align(asmjit::AlignMode::kCode, 32);
    }
    as_.bind(destination.back = as_.newLabel());
}

/// The variables that an innermost loop carries from pass to pass, and then those that it only reads.
std::vector<Registers::Resident> Translator::residentsOf(std::size_t top, std::size_t end) const {
    struct Candidate : Registers::Resident {
        bool isInherited;
        int worth = 0;
    };
    std::vector<Candidate> candidates;
    const auto note = [&](const Operand& operand, bool real, bool reads) {
        if (!operand.isStored() || operand.isBlock) return;
        auto found = std::ranges::find_if(candidates, [&](const Candidate& each) { return each.operand.is(operand); });
        if (found == candidates.end() && candidates.size() == kMostCandidates) return;
        if (found == candidates.end()) found = candidates.insert(found, {{operand, real && operand.size >= 4}, reads});
        found->worth += reads ? 1 : 8;
    };
    for (std::size_t i = top + 1; i <= end; ++i) {
        const Instruction& it = routine_.code[i];
        const bool leavesLoop = it.goesBack && it.destination != routine_.code[top].destination;
        const bool storesAnywhere = it.code == Code::Store && it.checksPointer;
        if (it.calls() || isOfString(it) || needsOperation(it) || leavesLoop || storesAnywhere) return {};
        for (const Operand& operand : it.in)
            note(operand, isReal(it.code == Code::Convert ? Scalar(it.detail) : it.type), true);
        note(it.out, isReal(it.type), false);
    }
    for (Candidate& candidate : candidates) {
        // It would have to be loaded again after each store to the other.
        const auto overlaps = [&](const Candidate& other) {
            return routine_.bases.mayOverlap(other.operand, candidate.operand);
        };
        if (std::ranges::count_if(candidates, overlaps) > 1) candidate.isInherited = false;
        if (candidate.operand.is(routine_.code[end].out)) candidate.worth = INT_MAX;
    }
    std::erase_if(candidates, [](const Candidate& each) { return !each.isInherited; });
    std::ranges::stable_sort(candidates, std::greater(), &Candidate::worth);
    return {candidates.begin(), candidates.end()};
}

asmjit::Label Translator::forwardTo(std::uint32_t label) {
    Destination& destination = destinations_[label];
    if (!destination.contents) {
        destination.forward = as_.newLabel();
        destination.contents = registers_.contents();
    }
    Registers::keepCommon(*destination.contents, registers_.contents());
    return destination.forward;
}

void Translator::jumpBack(const Instruction& jump) {
    const asmjit::Label top = destinations_[jump.destination].back;
    registers_.reloadResidents();
    as_.sub(kFuel, 1);
    as_.jns(top);
    as_.jmp(faultAt(jump, FaultKind::Watchdog, top));
}

void Translator::branch(const Instruction& it) {
    const CondCode holds = compare(it.comparison, it.type, it.in[0], it.in[1]);
    const CondCode taken = it.negated ? negateCond(holds) : holds;
    if (!it.goesBack) {
        as_.j(taken, forwardTo(it.destination));
        return;
    }
    registers_.forgetLastUses(it);
    const asmjit::Label onwards = as_.newLabel();
    Registers::Contents contents = registers_.contents();
    as_.j(negateCond(taken), onwards);
    jumpBack(it);
    as_.bind(onwards);
    registers_.setContents(std::move(contents));
}

void Translator::loop(const Instruction& it) {
    const bool isSigned = optimiser::isSigned(it.type), downwards = isSigned && it.in[1].number() < 0;
    const asmjit::Operand step = registers_.source(it.in[1]), limit = registers_.source(it.in[2]);
    const Gp counter = sized(registers_.copy(it.in[0], it.out), it.out.size);
    const asmjit::Label done = as_.newLabel();
    as_.emit(Inst::kIdAdd, counter, step);
    registers_.store(registers_.home(it.out), counter, it.out.size);
    if (it.checksValue) as_.j(isSigned ? CondCode::kO : CondCode::kC, done);
    as_.emit(Inst::kIdCmp, counter, limit);
    as_.j(downwards ? CondCode::kL : isSigned ? CondCode::kG : CondCode::kA, done);

    registers_.forgetLastUses(it);
    registers_.forget(it.out);
    Registers::Contents contents = registers_.contents();
    registers_.adopt(it.out, counter);
    jumpBack(it);
    as_.bind(done);
    registers_.setContents(std::move(contents));
}

void Translator::jumpByTable(const Instruction& it) {
    const asmjit::Label beyond = as_.newLabel();
    data_.push_back({as_.newLabel(), &it});
    as_.lea(eax, ptr(registers_.read(it.in[0]), std::int32_t(0 - it.offset)));
    as_.cmp(eax, it.count);
    as_.jae(beyond);
    as_.lea(rcx, ptr(data_.back().label));
    as_.movsxd(rax, dword_ptr(rcx, rax, 2));
    as_.add(rax, rcx);
    as_.jmp(rax);
    as_.bind(beyond);
    for (std::uint32_t i = 0; i < it.count; ++i) forwardTo(routine_.cases[it.destination + i]);
}

void Translator::call(const Instruction& it) {
    const asmjit::Label resume = as_.newLabel();
    const Mem instance = it.code == Code::CallBlock ? registers_.home(it.in[0]) : ptr(kMemory, checkedPointer(it));
    as_.sub(kFuel, 1);
    as_.js(faultAt(it, FaultKind::Watchdog, resume));
    as_.bind(resume);
    as_.push(kInstance);
    as_.lea(kInstance, instance);
    as_.call(linkage_.routines[it.destination]);
    linkage_.calls.push_back({std::uint32_t(as_.offset()), it.pc});
    as_.pop(kInstance);
    registers_.setContents({});
}

void Translator::callOperation(const Instruction& it) {
    registers_.prepareCall();
    data_.push_back({as_.newLabel(), &it});
    as_.lea(rdi, ptr(data_.back().label));
    as_.mov(rsi, kMemory);
    as_.mov(rdx, kInstance);
    callFunction(reinterpret_cast<std::uintptr_t>(optimiser::operationFor(it, routine_.bases)));
    registers_.forget(it.out);
}

void Translator::callFunction(std::uintptr_t address) {
    as_.mov(rax, address);
    as_.call(rax);
}

asmjit::Label Translator::faultAt(const Instruction& it, FaultKind kind, asmjit::Label resume) {
    return stubs_.emplace_back(Stub{as_.newLabel(), kind, it.pc, resume}).label;
}

void Translator::emitAfterwards() {
    for (const Stub& stub : stubs_) {
        as_.bind(stub.label);
        if (stub.kind == FaultKind::Watchdog) {
            as_.call(linkage_.refuel);
            as_.jns(stub.resume);
        }
        as_.mov(esi, std::uint32_t(stub.kind));
        as_.mov(edx, stub.pc);
        as_.jmp(linkage_.fault);
    }
    if (!data_.empty()) as_.align(asmjit::AlignMode::kData, 16);
    for (const auto& [label, it] : data_) {
        as_.bind(label);
        if (it->code == Code::Switch) {
            for (std::uint32_t i = 0; i < it->count; ++i)
                as_.embedLabelDelta(destinations_[routine_.cases[it->destination + i]].forward, label, 4);
        } else {
            const auto encoded = optimiser::encode(*it, [&](const Operand& each) { return workspace_.slotOf(each); });
            as_.embed(encoded.words.data(), encoded.size * sizeof(std::uint32_t));
        }
    }
}

}  // namespace bumpless::native
