#pragma once

#include "runtime/core/protocol/frame.h"
#include "runtime/core/protocol/serial.h"
#include "runtime/firmware/controller.h"

namespace bumpless::firmware {

/// Answers the protocol's requests. Whoever can reach the line may do everything.
class Service final : public protocol::Responder::Service {
public:
    explicit Service(Controller& controller) : controller_(controller) {}

    protocol::Bytes serve(std::uint32_t client, std::span<const std::uint8_t> request) override;

private:
    using Payload = std::span<const std::uint8_t>;

    protocol::Frame answer(std::uint32_t client, protocol::FrameType type, Payload payload);
    protocol::Frame fetch(const protocol::ImagePart& wanted);
    /// For a request that needs an application, and the one that it names if it does.
    template <class Message, class Act>
    protocol::Frame withApplication(Payload payload, Act act);

    Controller& controller_;
};

}  // namespace bumpless::firmware
