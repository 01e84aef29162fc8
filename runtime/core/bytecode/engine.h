#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "runtime/core/bytecode/cards.h"
#include "runtime/core/bytecode/machine.h"

namespace bumpless::bytecode {

/// One core's tasks, translated at load into something faster than bytecode. It holds none of the program's state.
class Engine {
public:
    virtual ~Engine() = default;

    /// The core's initial memory, followed by the working space that this engine needs.
    virtual std::vector<std::uint8_t> newMemory() const = 0;

    /// Runs a task's routine on memory from newMemory(). Never allocates or waits.
    virtual Fault run(const Machine& machine, std::uint32_t routine) const = 0;

    /// Null unless the engine tracks what it writes.
    const CardPlan* cardPlan() const { return cardPlan_ ? &*cardPlan_ : nullptr; }

protected:
    std::optional<CardPlan> cardPlan_;
};

}  // namespace bumpless::bytecode
