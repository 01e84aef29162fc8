#pragma once

#include <string>

#include "monitor/historian/archive/sqlite.h"
#include "runtime/core/message.h"

namespace bumpless::trends {

// Marks and alarms are stored in English. A table of its own, which an archive may lack, has the format and arguments
// of those texts, so that they can be shown in another language.

void keepWording(sqlite::Connection& file, const Message& message);
Message recallWording(sqlite::Connection& file, std::string english);
/// Drops those that no mark or alarm uses.
void trimWordings(sqlite::Connection& file);

}  // namespace bumpless::trends
