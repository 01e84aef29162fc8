#pragma once

#include "runtime/core/symbols/table.h"

namespace bumpless::symbols {

/// As read(), but throws std::runtime_error.
Symbols decode(std::span<const std::uint8_t> bytes);

}  // namespace bumpless::symbols
