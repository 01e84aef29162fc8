#pragma once

#include "compiler/semantics/builder.h"

namespace bumpless::sem {

/// Reports the variable, instance or function with which a core, or all of them together, outgrow their memory.
void checkDataSize(Builder& builder);

}  // namespace bumpless::sem
