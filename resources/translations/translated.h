#pragma once

#include <QString>

#include "runtime/core/message_error.h"

namespace bumpless {

/// A message from code that has no Qt, such as the compiler or a controller, in the workstation's language. A format
/// without a translation stays in English.
QString translated(const Message& message);

}  // namespace bumpless
