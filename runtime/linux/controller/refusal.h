#pragma once

#include "runtime/core/message.h"
#include "runtime/linux/accounts/refusal.h"

namespace bumpless::controller {

using accounts::Refusal;

inline void refuseIf(const protocol::Refused& refused) {
    if (refused) throw Refusal(*refused);
}

inline void refuseIf(const Message& obstacle) { refuseIf(protocol::refusedFor(obstacle)); }

}  // namespace bumpless::controller
