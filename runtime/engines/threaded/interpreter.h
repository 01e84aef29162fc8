#pragma once

#include "runtime/core/bytecode/engine.h"
#include "runtime/engines/optimiser/workspace.h"

namespace bumpless::interpreter {

/// The engine for any processor. It runs threaded code, which it makes from the optimiser's routines.
class Interpreter final : public bytecode::Engine {
public:
    /// The core must come from bytecode::loadImage, and outlive this.
    Interpreter(const bytecode::Core& core, bytecode::Tracking tracking);

    std::vector<std::uint8_t> newMemory() const override { return workspace_.newMemory(); }
    bytecode::Fault run(const bytecode::Machine& machine, std::uint32_t routine) const override;

private:
    optimiser::Workspace workspace_;
    std::vector<std::uint32_t> code_;
    std::vector<std::uint32_t> entries_;  // of each routine, in code_
    std::uint32_t ticksPerPoll_ = 1;
};

}  // namespace bumpless::interpreter
