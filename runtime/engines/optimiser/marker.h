#pragma once

#include "runtime/core/bytecode/cards.h"
#include "runtime/engines/optimiser/workspace.h"

namespace bumpless::optimiser {

/// Makes a core's routines mark the cards of what they write. A mark always comes before its write, so the map is
/// right at any fault.
class Marker {
public:
    /// Reserves the card map in the workspace.
    Marker(const bytecode::Core& core, Workspace& workspace);

    /// For each routine, after finish().
    void addMarks(Routine& routine);

    /// Once all routines have their marks.
    bytecode::CardPlan plan() const;

private:
    void noteExchange(std::uint32_t routine);
    void leaveUnmarked(bytecode::Range range);
    Instruction markOf(Space space, bytecode::Range range) const;

    const bytecode::Core& core_;
    const std::uint32_t map_;
    std::vector<bytecode::Range> unmarked_;
};

}  // namespace bumpless::optimiser
