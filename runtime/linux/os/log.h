#pragma once

#include <string>

/// Timestamped lines on standard error, which a local station keeps in the unit's log. Not for scan threads.
namespace bumpless::os {

void logInfo(const std::string& message);
void logError(const std::string& message);

}  // namespace bumpless::os
