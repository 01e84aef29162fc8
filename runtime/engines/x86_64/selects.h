#pragma once

#include "runtime/engines/optimiser/code.h"

namespace bumpless::native {

/// Where the short arms of an IF set one and the same variable, computes both and selects: a mispredicted branch
/// costs more.
void makeSelects(optimiser::Routine& routine);

}  // namespace bumpless::native
