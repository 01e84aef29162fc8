#pragma once

#include "runtime/linux/os/files.h"

namespace bumpless::os {

/// Waits until no other thread or process has its turn in the folder, and has it while the result lives.
/// Throws std::system_error.
Descriptor awaitTurn(const std::string& folder);

}  // namespace bumpless::os
