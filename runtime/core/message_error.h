#pragma once

#include <stdexcept>
#include <system_error>
#include <utility>

#include "runtime/core/message.h"

namespace bumpless {

// Portable code has no exceptions or RTTI, so all of this is inline.

/// The part of an exception that keeps its message for translation.
class HasMessage {
public:
    explicit HasMessage(Message message) : message_(std::move(message)) {}
    const Message& message() const { return message_; }

private:
    Message message_;
};

/// An error that a user may get to see. what() is its English.
class MessageError : public std::runtime_error, public HasMessage {
public:
    explicit MessageError(const Message& message) : runtime_error(message.english()), HasMessage(message) {}
};

/// The same for an error of the operating system, whose own words follow `attempt` and are not translated.
class SystemError : public std::system_error, public HasMessage {
public:
    SystemError(std::error_code code, const Message& attempt)
        : system_error(code, attempt.english()), HasMessage(msg("%1: %2", attempt, code.message())) {}
    SystemError(int number, const Message& attempt) : SystemError({number, std::generic_category()}, attempt) {}
};

/// What any exception says. The text of a library's own exception is verbatim.
inline Message messageOf(const std::exception& error) {
    const auto* ours = dynamic_cast<const HasMessage*>(&error);
    return ours != nullptr ? ours->message() : Message::verbatim(error.what());
}

}  // namespace bumpless
