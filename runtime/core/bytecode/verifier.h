#pragma once

#include "runtime/core/bytecode/image.h"
#include "runtime/core/message.h"

namespace bumpless::bytecode {

/// Why the image must not run, or nothing if the interpreter may trust it.
Message verify(const Image& image);

}  // namespace bumpless::bytecode
