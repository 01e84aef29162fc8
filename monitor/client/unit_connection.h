#pragma once

#include <chrono>

#include "monitor/client/channel.h"
#include "monitor/client/error.h"
#include "monitor/client/serial_connection.h"
#include "runtime/core/protocol/frame.h"
#include "runtime/core/protocol/messages.h"

namespace bumpless::client {

[[noreturn]] void malformedAnswer();

template <class Message>
Message expect(const protocol::Bytes& payload) {
    auto message = protocol::decode<Message>(payload);
    if (!message) malformedAnswer();
    return std::move(*message);
}

/// A logged-in connection to one unit, which exchanges one request for one answer.
class UnitConnection {
public:
    using Timeout = std::chrono::milliseconds;

    bool isOpen() const { return serial_.isOpen() || channel_.isOpen(); }
    void close();
    /// From any thread: ends the current call and all later ones.
    void cancel();
    void throwIfCancelled() const { channel_.throwIfCancelled(); }

    void logIn(const Target& target, const UnitAddress& address, Timeout timeout);
    protocol::Bytes exchange(const protocol::Frame& request, Timeout timeout, const Channel::GiveUp& giveUp = {});

private:
    protocol::Frame overChannel(const protocol::Bytes& request, Timeout timeout, const Channel::GiveUp& giveUp);
    protocol::Frame overSerial(const protocol::Bytes& request, Timeout timeout);
    protocol::Header accept(const protocol::HeaderBytes& bytes);

    Channel channel_;
    SerialConnection serial_;
    std::string name_;
};

}  // namespace bumpless::client
