#pragma once

#include "runtime/core/message_error.h"
#include "runtime/core/protocol/refusals.h"

namespace bumpless::accounts {

/// Why a request is not carried out. The client shows the message to its user.
class Refusal : public MessageError {
public:
    using Code = protocol::Failure::Code;

    explicit Refusal(const Message& message, Code code = Code::Refused) : MessageError(message), code_(code) {}
    explicit Refusal(const protocol::Failure& failure) : Refusal(failure.message, failure.code) {}
    Code code() const { return code_; }

private:
    Code code_;
};

template <class Record>
Record expect(const protocol::Frame& request) {
    auto record = protocol::decode<Record>(request.payload);
    if (!record) throw Refusal(protocol::malformedRequest());
    return std::move(*record);
}

}  // namespace bumpless::accounts
