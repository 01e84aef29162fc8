#pragma once

#include <memory>

#include "runtime/core/bytecode/engine.h"

namespace bumpless::native {

/// The core's tasks as x86-64 code. Throws std::runtime_error where that is not possible.
std::unique_ptr<bytecode::Engine> translate(const bytecode::Core& core, bytecode::Tracking tracking);

}  // namespace bumpless::native
