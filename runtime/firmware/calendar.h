#pragma once

#include <cstdint>

#include "runtime/core/scan/core_status.h"

/// The board has no calendar of its own, so it follows that of its clients.
namespace bumpless::firmware::calendar {

/// For the server: a client's time, in milliseconds since 1970, which is late by however long it took to come.
void hear(std::int64_t milliseconds);

/// For either core: the time since 1970 at which board::now() read 0.
Nanos zero();

}  // namespace bumpless::firmware::calendar
