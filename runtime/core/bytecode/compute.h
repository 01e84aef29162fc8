#pragma once

#include <cstdint>

namespace bumpless::bytecode {

/// Runs the verified instruction at `words`, which is one that neither jumps, calls nor follows a pointer.
/// An integer divisor must not be zero.
void compute(const std::uint32_t* words, std::uint8_t* memory, std::uint8_t* instance);

}  // namespace bumpless::bytecode
