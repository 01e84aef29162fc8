#pragma once

#include <asmjit/x86.h>

#include <optional>

#include "runtime/engines/optimiser/workspace.h"

namespace bumpless::native {

namespace x86 = asmjit::x86;
using optimiser::Instruction;
using optimiser::Operand;

// rax, rcx, rdx and xmm0 are free for use within one instruction.
inline constexpr x86::Gp kMemory = x86::rbx, kInstance = x86::rbp, kFuel = x86::r15d;

/// The part of the register for an operand of that size.
x86::Gp sized(const x86::Gp& reg, std::uint32_t size);
/// The same, but with at least 32 bits.
inline x86::Gp wide(const x86::Gp& reg, std::uint32_t size) { return sized(reg, std::max(size, 4U)); }

/// Registers as a cache of memory. A variable is stored as soon as it is set, so memory is right at any fault, and a
/// register can be forgotten at any time. A Value is stored only when it has to give up its register.
/// A register holds an operand's bits filled up with zeros. Only truth() changes the processor's flags.
class Registers {
public:
    /// 0 to 15 are the general registers, and 16 to 31 those of SSE.
    using Id = std::uint8_t;
    struct Entry {
        Operand operand;
        Id id;
        bool asTruth = false;  ///< the register tells whether the operand is other than 0
        bool unsaved = false;
    };
    using Contents = std::vector<Entry>;
    /// An operand that keeps one register throughout a loop.
    struct Resident {
        Operand operand;
        bool isReal;
    };

    Registers(x86::Assembler& as, optimiser::Workspace& workspace, const optimiser::Bases& bases)
        : as_(as), workspace_(workspace), bases_(bases) {}

    x86::Mem home(const Operand& operand, std::int32_t offset = 0);

    // A register that these return stays as it is until unlock(), and must not be changed.

    x86::Gp read(const Operand& operand);
    x86::Gp truth(const Operand& operand);
    x86::Xmm readReal(const Operand& operand);
    /// In whichever kind of register it is, or else in the kind that is preferred.
    x86::Reg readEither(const Operand& operand, bool prefersReal);
    /// A register, memory or an immediate, of the operand's size.
    asmjit::Operand source(const Operand& operand);
    asmjit::Operand realSource(const Operand& operand);

    // These return a register in which to compute `out`. Read the other inputs first.

    x86::Gp fresh(const Operand& out = {});
    x86::Xmm freshReal(const Operand& out = {});
    x86::Gp copy(const Operand& from, const Operand& out);
    x86::Xmm copyReal(const Operand& from, const Operand& out);

    /// Makes the register's content the instruction's result.
    void define(const Instruction& instruction, const x86::Reg& reg);
    /// The same for an operand that needs no store, or has had it.
    void adopt(const Operand& out, const x86::Reg& reg);
    void store(x86::Mem to, const x86::Reg& reg, std::uint32_t size);
    void load(const x86::Reg& reg, x86::Mem from, std::uint32_t size);

    bool isResident(const Operand& operand) const { return residenceOf(operand).has_value(); }
    /// After memory has been written in another way.
    void forget(const Operand& written);
    void forgetLastUses(const Instruction& instruction);
    void unlock() { locked_ = 0; }
    /// Stores all Values, and empties the registers that a C++ function may change.
    void prepareCall();
    /// Empties xmm8 to xmm15, for a block copy.
    void vacateUpperReals();

    const Contents& contents() const { return entries_; }
    void setContents(Contents contents) { entries_ = std::move(contents); }
    static void keepCommon(Contents& contents, const Contents& others);

    /// Takes the first of them, as far as there are registers. From here on only those are known to be loaded.
    void beginLoop(const std::vector<Resident>& residents);
    /// Before a jump back to the loop's top.
    void reloadResidents();
    void endLoop() { residents_.clear(); }

private:
    const Entry* find(const Operand& operand, std::optional<bool> isReal, bool asTruth = false) const;
    std::optional<Id> residenceOf(const Operand& operand) const;
    Id fetch(const Operand& operand, bool isReal);
    Id allocate(const Operand& operand, bool isReal);
    Id duplicate(const Operand& from, const Operand& out, bool isReal);
    Id lock(Id id);
    bool isLocked(Id id) const { return (locked_ >> id & 1) != 0; }
    void fill(Id id, const Operand& operand);
    void transfer(Id to, Id from, std::uint32_t size);
    void remember(const Entry& entry);
    void save(Entry& entry);
    void vacate(Id id);

    x86::Assembler& as_;
    optimiser::Workspace& workspace_;
    const optimiser::Bases& bases_;
    Contents entries_;
    Contents residents_;
    std::uint32_t locked_ = 0;
    std::array<std::uint32_t, 32> lastUse_{};
    std::uint32_t clock_ = 0;
};

}  // namespace bumpless::native
