#pragma once

#include "runtime/engines/optimiser/facts.h"

namespace bumpless::optimiser {

/// The spans of an instruction's inputs.
using Spans = std::array<Span, 4>;

/// Rewrites an instruction that neither jumps nor calls as a cheaper one with the same effect.
/// Returns the span of its result.
Span simplify(Instruction& instruction, const Spans& in, const Bases& bases);

/// Drops the check of the pointer in[0] if it cannot fail, and narrows what the pointer can reach.
void simplifyPointer(Instruction& instruction, Span pointer, const Bases& bases);

/// For a comparison on constants.
bool holds(Code comparison, Scalar type, const Operand& a, const Operand& b);

}  // namespace bumpless::optimiser
