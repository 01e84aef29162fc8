#include "runtime/core/protocol/refusals.h"

namespace bumpless::protocol {

Refused refusedFor(Message obstacle) {
    if (obstacle.empty()) return std::nullopt;
    return Failure{Failure::Code::Refused, std::move(obstacle)};
}

Failure applicationChanged() {
    return {Failure::Code::ApplicationChanged, msg("the controller now runs another application")};
}

Failure notActive() { return {Failure::Code::NotActive, msg("this unit is not the active one")}; }

Failure noApplication() {
    return {Failure::Code::Refused, msg("the controller has no application; download one first")};
}

Failure malformedRequest() { return {Failure::Code::Refused, msg("the request is malformed")}; }

Failure unknownRequest(FrameType type) {
    return {Failure::Code::UnknownRequest, msg("the controller does not know request %1", static_cast<int>(type))};
}

}  // namespace bumpless::protocol
