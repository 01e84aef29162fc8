#pragma once

// What the writer and the readers of an archive agree on. archive_format.cpp has the tables.

#include <array>

#include "monitor/historian/archive/records.h"
#include "monitor/historian/archive/sqlite.h"

namespace bumpless::trends {

/// The lengths of chunks and summaries. Each divides the next, and they start at its multiples.
inline constexpr std::array kSpans{kSecond, 10 * kSecond, kMinute, 5 * kMinute, 15 * kMinute, kHour, 4 * kHour, kDay};

inline constexpr std::int64_t kTeamSize = 32;
static_assert(sizeof(Summary) == 48, "summaries are stored as they lie in memory");

/// Returns false for a database that is still empty. Throws for one that is not an archive that we can read.
bool isArchive(sqlite::Connection& file);

/// Makes an empty database an archive.
void createArchive(sqlite::Connection& file);

/// The times of the first and the last record; 0 without records.
Time firstTime(sqlite::Connection& file);
Time lastTime(sqlite::Connection& file);

[[noreturn]] void throwDamaged(const sqlite::Connection& file);

}  // namespace bumpless::trends
