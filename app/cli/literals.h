#pragma once

// Values as they are typed on the command line and printed by it.

#include <span>
#include <string>
#include <vector>

#include "app/cli/command.h"
#include "compiler/backend/symbols/names.h"
#include "runtime/core/protocol/status.h"

namespace bumpless::cli {

/// A hundred years, which leaves the clock's arithmetic room.
inline constexpr Nanos kLongestDuration = 36525 * 86'400'000LL * kMillisecond;

std::vector<symbols::Place> resolveAll(const symbols::Symbols& symbols, const std::vector<std::string>& names);

/// From NAME=VALUE.
protocol::Assignment parseAssignment(const symbols::Symbols& symbols, const std::string& text);

/// From a duration such as 250ms or T#1m30s. Throws UsageError, naming the option.
Nanos parseDuration(const std::string& text, const std::string& option);
std::string formatDuration(Nanos duration);

/// In milliseconds since 1970, from an option in ISO 8601. Throws UsageError.
std::int64_t momentOf(const Arguments& arguments, const std::string& option);

/// A line "NAME = VALUE" for each, or one JSON object.
void printValues(std::span<const symbols::Place> places, std::span<const protocol::Bytes> values, bool json);

}  // namespace bumpless::cli
