#pragma once

#include <stdexcept>
#include <string>

#include "runtime/core/protocol/frame.h"
#include "runtime/core/protocol/messages.h"

namespace bumpless::accounts {

/// Why a request is not carried out. The client shows the message to its user.
class Refusal : public std::runtime_error {
public:
    using Code = protocol::Failure::Code;

    explicit Refusal(const std::string& message, Code code = Code::Refused)
        : std::runtime_error(message), code_(code) {}
    Code code() const { return code_; }

    static Refusal applicationChanged() {
        return Refusal("the controller now runs another application", Code::ApplicationChanged);
    }
    static Refusal notActive() { return Refusal("this unit is not the active one", Code::NotActive); }

private:
    Code code_;
};

template <class Message>
Message expect(const protocol::Frame& request) {
    auto message = protocol::decode<Message>(request.payload);
    if (!message) throw Refusal("the request is malformed");
    return std::move(*message);
}

}  // namespace bumpless::accounts
