#pragma once

// For the instructions that an engine leaves to a function: strings, mathematics and the rarer conversions.

#include "runtime/engines/optimiser/code.h"

namespace bumpless::optimiser {

/// An operation may read this many bytes past an operand, and write them back unchanged.
inline constexpr std::uint32_t kOverreach = 32;

/// As bytecode::compute.
using Operation = void (*)(const std::uint32_t* words, std::uint8_t* memory, std::uint8_t* instance);

/// The quickest function for the instruction, once it is encoded.
Operation operationFor(const Instruction& instruction, const Bases& bases);

}  // namespace bumpless::optimiser
