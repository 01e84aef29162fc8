#pragma once

// Stored STRING and WSTRING values as text. A unit is one byte or two; text is UTF-8.

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace bumpless::symbols {

/// Up to the first zero. Bytes that are not UTF-8 are read as Latin-1.
std::string stringText(std::span<const std::uint8_t> stored, std::uint32_t unit);

/// In quotes, with $ escapes for all that a terminal should not be sent.
std::string stringLiteral(std::span<const std::uint8_t> stored, std::uint32_t unit);

/// The units, without a zero, of a literal in quotes or else of the text as it stands: shells remove quotes.
/// Gives nothing for a bad escape.
std::optional<std::vector<std::uint8_t>> parseString(std::string_view text, std::uint32_t unit);

}  // namespace bumpless::symbols
