#pragma once

// A page that is not in memory when a scan touches it costs the scan a wait, maybe for the disk.

#include "runtime/core/message.h"

namespace bumpless::os {

/// Brings in the program's code, and keeps that and all data touched so far from being paged out. Call it again after
/// making more memory that a scan uses.
void lockMemory();
/// Why the last lockMemory() failed, if it did.
Message memoryLockProblem();

/// Brings in as much of the calling thread's stack as a scan needs.
void touchStack();

}  // namespace bumpless::os
