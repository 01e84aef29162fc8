#pragma once

// Plain text, for the terminal and for saved reports.

#include "runtime/core/message.h"
#include "upgrade/procedure/journal.h"

namespace bumpless::upgrade {

/// ISO 8601, UTC, to the second.
std::string timeText(std::int64_t milliseconds);
std::string holdText(std::int64_t nanoseconds);
Message checksText(const std::vector<Check>& checks);

/// Who, when, versions, checks, step times and the hold.
Message report(const Journal& journal, const std::string& station);

}  // namespace bumpless::upgrade
