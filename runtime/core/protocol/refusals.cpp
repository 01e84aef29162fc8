#include "runtime/core/protocol/refusals.h"

namespace bumpless::protocol {

Refused refusedFor(std::string obstacle) {
    if (obstacle.empty()) return std::nullopt;
    return Failure{Failure::Code::Refused, std::move(obstacle)};
}

Failure applicationChanged() {
    return {Failure::Code::ApplicationChanged, "the controller now runs another application"};
}

Failure notActive() { return {Failure::Code::NotActive, "this unit is not the active one"}; }

Failure noApplication() { return {Failure::Code::Refused, "the controller has no application; download one first"}; }

Failure malformedRequest() { return {Failure::Code::Refused, "the request is malformed"}; }

Failure unknownRequest(FrameType type) {
    return {Failure::Code::Refused, "the controller does not know request " + std::to_string(static_cast<int>(type))};
}

}  // namespace bumpless::protocol
