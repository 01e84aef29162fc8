#pragma once

#include <span>
#include <string>

#include "monitor/client/pair_upkeep.h"
#include "runtime/core/protocol/status.h"

namespace bumpless::cli {

std::string statusAsText(std::span<const protocol::UnitStatus> units);
std::string statusAsJson(std::span<const protocol::UnitStatus> units);

/// ISO 8601 in UTC, from milliseconds since 1970.
std::string timeText(std::int64_t milliseconds);

/// Such as "A1 (another application, kept on unit A at …)".
std::string describeKept(const client::Kept& kept, std::span<const protocol::UnitStatus> units);

}  // namespace bumpless::cli
