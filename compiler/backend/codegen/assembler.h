#pragma once

// Builds one core's code, with its constants, temporaries and line table.

#include <initializer_list>
#include <map>

#include "runtime/core/bytecode/image.h"
#include "runtime/core/bytecode/opcodes.h"

namespace bumpless::codegen {

using Slot = std::uint32_t;
using Label = std::uint32_t;

class Assembler {
public:
    /// `core` already holds the variables' initial data.
    explicit Assembler(bytecode::Core& core) : core_(core) {}

    void beginRoutine(std::string name, std::uint32_t instanceSize);
    /// Returns the routine's number.
    std::uint32_t endRoutine();

    void setLine(bytecode::SourceLine line);
    void emit(bytecode::Head head, std::initializer_list<std::uint32_t> operands);

    Label newLabel();
    void bind(Label label);
    void jump(Label to);
    void jumpIf(bool wanted, Slot condition, Label to);

    Slot constant(std::vector<std::uint8_t> bytes);
    Slot integer(std::int64_t value, std::uint32_t size);
    Slot temporary(std::uint32_t size);

    /// The temporaries taken during its life are used again afterwards.
    class Scope {
    public:
        explicit Scope(Assembler& owner) : owner_(owner), taken_(owner.taken_.size()) {}
        Scope(const Scope&) = delete;
        Scope& operator=(const Scope&) = delete;
        ~Scope();

    private:
        Assembler& owner_;
        std::size_t taken_;
    };

private:
    std::uint32_t pc() const { return std::uint32_t(core_.code.size()); }
    Slot reserve(std::uint32_t size);

    bytecode::Core& core_;
    std::vector<std::uint32_t> labels_;
    std::vector<std::uint32_t> jumpWords_;
    std::map<std::vector<std::uint8_t>, Slot> constants_;
    std::vector<bytecode::Range> taken_;
    std::map<std::uint32_t, std::vector<Slot>> freeBySize_;
};

}  // namespace bumpless::codegen
