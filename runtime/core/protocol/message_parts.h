#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "runtime/core/message.h"

namespace bumpless::protocol {

// A message is sent and stored as its English, which every release reads, and beside that as its parts. A part is a
// digit and a format, which that many arguments follow, or "=" and verbatim text.

inline constexpr std::size_t kMaxMessageDepth = 16, kMaxMessageParts = 1024;

/// None if the English is the whole format.
std::vector<std::string> partsOf(const Message& message);

/// Always gives a message with that English. It is verbatim if the parts break a limit or spell something else.
Message fromParts(std::string english, const std::vector<std::string>& parts);

}  // namespace bumpless::protocol
