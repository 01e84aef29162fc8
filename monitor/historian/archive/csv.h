#pragma once

#include <iosfwd>
#include <optional>

#include "monitor/historian/recorder/database.h"

namespace bumpless::trends {

/// ISO 8601 in UTC, with milliseconds.
std::string formatTime(Time time);

/// An ISO 8601 date, with or without a time. It is in UTC unless it names an offset.
std::optional<Time> parseTime(std::string_view text);

/// Any text as one cell, and no formula.
std::string cellFor(std::string text);

/// A header, then a row for each record or interval. Stops early when `out` fails.
void writeCsv(Database& database, Query query, std::ostream& out);

}  // namespace bumpless::trends
