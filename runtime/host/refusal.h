#pragma once

#include <stdexcept>
#include <string>

#include "runtime/protocol/messages.h"

namespace bumpless::host {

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

}  // namespace bumpless::host
