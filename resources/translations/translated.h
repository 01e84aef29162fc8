#pragma once

#include <QString>
#include <string>

#include "runtime/core/message.h"

namespace bumpless {

/// A message from code that has no Qt, such as the compiler or a controller, in the workstation's language.
/// Not for text that users wrote.
QString translated(const std::string& message);
inline QString translated(const Message& message) { return translated(message.english()); }

}  // namespace bumpless
