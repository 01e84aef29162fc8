#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "compiler/backend/symbols/names.h"

namespace bumpless::symbols {

/// The IEC literal of the value that was read from `place.range`, such as TRUE, 'text', [1, 2] or (a := T#1s).
std::string formatValue(const Place& place, std::span<const std::uint8_t> value);

/// What to store for a literal. Throws std::runtime_error if it does not fit, or the place cannot take one.
protocol::Assignment assign(const Place& place, std::string_view literal);

}  // namespace bumpless::symbols
