#pragma once

#include "monitor/client/client.h"
#include "runtime/core/bytecode/image.h"

namespace bumpless::client {

/// The application that a controller has. Throws std::runtime_error if there is none, or it cannot be read.
bytecode::Image runningImage(Client& client);

}  // namespace bumpless::client
