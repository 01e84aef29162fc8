#pragma once

#include <functional>

#include "runtime/linux/controller/requests/variables.h"

namespace bumpless::controller {

/// Gives the present value of a limit that is a variable.
using ReadValue = std::function<protocol::Bytes(const protocol::Range&)>;

/// Throws Refusal (Forbidden) unless each value is for a whole variable that is marked for operators, is a value of
/// its type, and lies within its limits.
void checkOperatorWrites(const Variables& variables, std::span<const protocol::Assignment> values,
                         const ReadValue& read);

}  // namespace bumpless::controller
