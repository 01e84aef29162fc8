#pragma once

#include <optional>

#include "monitor/client/channel.h"
#include "monitor/client/error.h"
#include "runtime/core/protocol/frame.h"
#include "runtime/core/protocol/messages.h"

namespace bumpless::test {

template <class Action>
std::optional<client::Error::Kind> errorKindOf(Action action) {
    try {
        action();
        return std::nullopt;
    } catch (const client::Error& error) {
        return error.kind();
    }
}

/// A client of the target's first unit that can break the rules.
class RawClient {
public:
    RawClient(const client::Target& target, bool logIn) {
        channel_.open(target.addresses.at(0), deadline());
        if (logIn) ask({protocol::FrameType::Login, protocol::encode(protocol::Login{target.user, target.password})});
    }

    void send(const protocol::Bytes& bytes) { channel_.send(bytes, deadline()); }
    bool isOpen() const { return channel_.isOpen(); }

    protocol::FrameType answer() {
        protocol::HeaderBytes bytes{};
        channel_.receive(bytes, deadline());
        const auto header = protocol::parseHeader(bytes, protocol::kMaxPayload);
        protocol::Bytes payload(header.payloadSize);
        channel_.receive(payload, deadline());
        failure =
            header.type == protocol::FrameType::Failed ? protocol::decode<protocol::Failure>(payload) : std::nullopt;
        return header.type;
    }

    protocol::FrameType ask(const protocol::Frame& frame) {
        send(protocol::serialize(frame));
        return answer();
    }

    /// Of the last answer.
    std::optional<protocol::Failure> failure;

private:
    static client::Channel::Deadline deadline() { return std::chrono::steady_clock::now() + std::chrono::seconds(60); }

    client::Channel channel_;
};

}  // namespace bumpless::test
