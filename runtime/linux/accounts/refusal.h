#pragma once

#include <stdexcept>
#include <string>

#include "runtime/core/protocol/refusals.h"

namespace bumpless::accounts {

/// Why a request is not carried out. The client shows the message to its user.
class Refusal : public std::runtime_error {
public:
    using Code = protocol::Failure::Code;

    explicit Refusal(const std::string& message, Code code = Code::Refused)
        : std::runtime_error(message), code_(code) {}
    explicit Refusal(const protocol::Failure& failure) : Refusal(failure.message, failure.code) {}
    Code code() const { return code_; }

private:
    Code code_;
};

template <class Message>
Message expect(const protocol::Frame& request) {
    auto message = protocol::decode<Message>(request.payload);
    if (!message) throw Refusal(protocol::malformedRequest());
    return std::move(*message);
}

}  // namespace bumpless::accounts
