#pragma once

// The instructions from TextMove to Parse.

#include <cstdint>

namespace bumpless::bytecode {

/// Runs the verified instruction at `instruction`. A string is read up to its zero or its length, and a result is cut
/// and terminated. Positions and counts are clamped. Only TextMove gives a defined text when its operands overlap.
void runTextInstruction(const std::uint32_t* instruction, std::uint8_t* memory, std::uint8_t* instance);

}  // namespace bumpless::bytecode
