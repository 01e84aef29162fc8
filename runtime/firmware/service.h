#pragma once

#include "runtime/core/protocol/serial.h"
#include "runtime/firmware/controller.h"

namespace bumpless::firmware {

/// Answers the protocol's requests. Whoever can reach the line may do everything.
class Service final : public protocol::Responder::Service {
public:
    explicit Service(Controller& controller) : controller_(controller) {}

    protocol::Bytes serve(std::uint32_t client, std::span<const std::uint8_t> request) override;

private:
    Controller& controller_;
};

}  // namespace bumpless::firmware
