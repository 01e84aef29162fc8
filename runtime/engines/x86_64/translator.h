#pragma once

// Turns one optimised routine into x86-64 code. Control, integers, reals, strings and memory each have a source file.

#include "runtime/core/bytecode/machine.h"
#include "runtime/engines/optimiser/operations.h"
#include "runtime/engines/x86_64/registers.h"

namespace bumpless::native {

using bytecode::Scalar;
using optimiser::Code;
using optimiser::Routine;

struct CallSite {
    std::uint32_t end;  ///< the offset of the return address
    std::uint32_t pc;
};

/// What the routines of one core share. Within a routine the stack is aligned for a call.
struct Linkage {
    std::vector<asmjit::Label> routines;
    asmjit::Label fault;   ///< jump there with a FaultKind in esi and the pc in edx
    asmjit::Label refuel;  ///< call it when the fuel is below 0; the sign flag then tells that the watchdog has struck
    std::vector<CallSite> calls = {};
};

class Translator {
public:
    Translator(x86::Assembler& as, optimiser::Workspace& workspace, Linkage& linkage, const Routine& routine);

    void translate();

private:
    /// Code that seldom runs, and so follows the routine.
    struct Stub {
        asmjit::Label label;
        bytecode::FaultKind kind;
        std::uint32_t pc;
        asmjit::Label resume;  ///< for the watchdog
    };
    struct Data {
        asmjit::Label label;
        const Instruction* instruction;
    };
    struct Destination {
        asmjit::Label forward, back;
        std::optional<Registers::Contents> contents = {};
    };

    // control.cpp
    void translate(const Instruction& it);
    void bind(const Instruction& label);
    std::vector<Registers::Resident> residentsOf(std::size_t top, std::size_t end) const;
    asmjit::Label forwardTo(std::uint32_t label);
    void jumpBack(const Instruction& jump);
    void branch(const Instruction& it);
    void loop(const Instruction& it);
    void jumpByTable(const Instruction& it);
    void call(const Instruction& it);
    void callOperation(const Instruction& it);
    void callFunction(std::uintptr_t address);
    asmjit::Label faultAt(const Instruction& it, bytecode::FaultKind kind, asmjit::Label resume = {});
    void emitAfterwards();

    // integers.cpp
    /// Sets the flags, and returns the condition under which the comparison holds.
    x86::CondCode compare(Code comparison, Scalar type, const Operand& a, const Operand& b);
    void setIf(const Instruction& it, Code comparison, Scalar type, const Operand& b);
    void select(const Instruction& it);
    void logic(const Instruction& it);
    void integer(const Instruction& it);
    void binary(const Instruction& it, asmjit::InstId operation);
    void unary(const Instruction& it);
    void extreme(const Instruction& it);
    void shift(const Instruction& it);
    void divide(const Instruction& it);
    void divideByConstant(const Instruction& it);
    void convertInteger(const Instruction& it);
    void extend(const x86::Gp& to, const x86::Gp& from, Scalar type);
    /// Clears the bits above the result's, and defines it.
    void defineCut(const Instruction& it, const x86::Gp& result);

    // reals.cpp
    x86::CondCode compareReals(Code comparison, const Operand& a, const Operand& b);
    void real(const Instruction& it);
    void convertReal(const Instruction& it);

    // strings.cpp
    void string(const Instruction& it);

    // memory.cpp
    void move(const Instruction& it);
    void bit(const Instruction& it);
    void address(const Instruction& it);
    x86::Gp checkedPointer(const Instruction& it);
    void load(const Instruction& it, const x86::Mem& from);
    void store(const Instruction& it);
    void index(const Instruction& it);
    x86::Gp position(const Instruction& index);
    void copyBlock(const x86::Mem& to, const x86::Mem& from, std::uint32_t size);
    void clear(const Instruction& it);
    void mark(const Instruction& it);
    /// For a write of `size` bytes at the offset in eax.
    void markCards(std::uint32_t map, std::uint32_t size);

    x86::Assembler& as_;
    optimiser::Workspace& workspace_;
    Linkage& linkage_;
    const Routine& routine_;
    const std::vector<std::uint32_t> loopEnds_;
    Registers registers_;
    std::vector<Destination> destinations_;
    std::vector<Stub> stubs_;
    std::vector<Data> data_;
    std::size_t position_ = 0, loopEnd_ = 0;
    bool fallsThrough_ = true;
};

}  // namespace bumpless::native
