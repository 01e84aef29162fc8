#pragma once

#include <chrono>

#include "monitor/link/channel.h"
#include "monitor/link/error.h"
#include "runtime/protocol/frame.h"
#include "runtime/protocol/messages.h"

namespace bumpless::link {

[[noreturn]] void malformedAnswer();

template <class Message>
Message expect(const protocol::Bytes& payload) {
    auto message = protocol::decode<Message>(payload);
    if (!message) malformedAnswer();
    return std::move(*message);
}

/// A logged-in connection to one unit, which exchanges one request for one answer.
class UnitLink {
public:
    using Timeout = std::chrono::milliseconds;

    Channel& channel() { return channel_; }
    void logIn(const Target& target, const Address& address, Timeout timeout);
    protocol::Bytes exchange(const protocol::Frame& request, Timeout timeout, const Channel::GiveUp& giveUp = {});

private:
    Channel channel_;
    std::string name_;
};

}  // namespace bumpless::link
