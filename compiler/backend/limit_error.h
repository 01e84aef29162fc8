#pragma once

#include <stdexcept>

#include "runtime/core/message_error.h"

namespace bumpless {

/// The application is too large for a controller.
struct LimitError : std::length_error, HasMessage {
    explicit LimitError(const Message& message) : length_error(message.english()), HasMessage(message) {}
};

}  // namespace bumpless
