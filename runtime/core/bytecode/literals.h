#pragma once

// Numbers, durations and dates as IEC literals, without the heap.

#include <array>
#include <string_view>

#include "runtime/core/bytecode/opcodes.h"

namespace bumpless::bytecode {

using LiteralBuffer = std::array<char, 64>;

/// The value stored at `value`, such as TRUE, -56, 2.75, T#1s500ms or DT#2024-02-29-06:05:04. Points into `buffer`.
std::string_view formatLiteral(const std::uint8_t* value, Scalar type, Notation notation, LiteralBuffer& buffer);

/// Stores the value of `text`. Returns false, storing nothing, unless all of it is such a literal within range.
bool parseLiteral(std::string_view text, Scalar type, Notation notation, std::uint8_t* value);

}  // namespace bumpless::bytecode
