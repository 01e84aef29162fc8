#pragma once

#include "runtime/core/bytecode/image.h"

namespace bumpless::test {

/// Bytecode that passes verification. It has the compiler's patterns, and also what no compiler would make:
/// overlapping operands, BOOLs other than 0 and 1, counters changed in their loops, and jumps to anywhere.
/// The first choices come from `choices`, which lets a fuzzer steer.
bytecode::Image randomBytecode(std::uint64_t seed, std::span<const std::uint8_t> choices = {});

}  // namespace bumpless::test
