#pragma once

#include <span>
#include <string>

#include "runtime/core/protocol/status.h"

namespace bumpless::cli {

std::string statusAsText(std::span<const protocol::UnitStatus> units);
std::string statusAsJson(std::span<const protocol::UnitStatus> units);

}  // namespace bumpless::cli
