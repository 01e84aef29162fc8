#pragma once

// What comparisons with constants tell about integers.

#include <optional>
#include <span>

#include "runtime/engines/optimiser/facts.h"

namespace bumpless::optimiser {

/// The integer variable that a Branch tests for being above or below a constant, or no operand.
Operand boundedBy(const Instruction& branch);

/// The span of that variable once the branch has been taken, or not.
Span afterBranch(const Instruction& branch, bool taken, Span before);

/// For a loop that ends in such a branch and steps the variable one way only: its span at the top of any pass.
/// `body` may lack instructions that are known to leave the variable alone.
std::optional<Span> spanOfWhileCounter(std::span<const Instruction* const> body, Span start, const Bases& bases);

}  // namespace bumpless::optimiser
