#pragma once

#include "monitor/client/client.h"
#include "runtime/core/bytecode/image.h"

namespace bumpless::link {

/// The application that a controller has. Throws std::runtime_error if there is none, or it cannot be read.
vm::Image runningImage(Client& client);

}  // namespace bumpless::link
