#pragma once

#include <string>

#include "runtime/core/bytecode/image.h"

namespace bumpless::bytecode {

/// Why the image must not run, or nothing if the interpreter may trust it.
std::string verify(const Image& image);

}  // namespace bumpless::bytecode
