#pragma once

#include "runtime/engines/optimiser/survey.h"

namespace bumpless::native {

/// Rewrites instructions on byte strings as arithmetic on their lengths and plain copies. A string is then measured
/// once, or not at all if it has just been made.
void trackLengths(optimiser::Routine& routine, const optimiser::Survey& survey);

}  // namespace bumpless::native
