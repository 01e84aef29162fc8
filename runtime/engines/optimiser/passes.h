#pragma once

// The optimiser's steps. Each takes time in proportion to the routine's length, whatever the image holds.

#include "runtime/engines/optimiser/survey.h"

namespace bumpless::optimiser {

/// decode.cpp
Routine decode(const bytecode::Core& core, const Survey& survey, std::uint32_t index);

/// temporaries.cpp: makes a Value of each temporary that is set and used up within one basic block.
void promoteTemporaries(Routine& routine, const Survey& survey);

/// loops.cpp: makes each Step a Loop or plain arithmetic, and has WHILE loops entered at their top.
void shapeLoops(Routine& routine);

/// loops.cpp: for the label at each position, the position of its loop's last jump. It is 0 unless the loop is short
/// and entered only through that label.
std::vector<std::uint32_t> findLoops(const Routine& routine);

/// propagate.cpp: follows constants, copies and the ranges of integers and pointers, and drops needless checks.
/// A second run finds more in a routine with loops.
void propagate(Routine& routine);

/// fuse.cpp: joins neighbouring instructions, drops what has no effect, and sets Operand::isLast.
void fuse(Routine& routine);

/// switches.cpp: makes a Switch of each long chain of tests on one integer. No other pass may follow.
void buildSwitches(Routine& routine);

}  // namespace bumpless::optimiser
