#pragma once

#include <string>

#include "runtime/protocol/status.h"

namespace bumpless::cli {

std::string statusAsText(const protocol::UnitStatus& unit);
std::string statusAsJson(const protocol::UnitStatus& unit);

}  // namespace bumpless::cli
