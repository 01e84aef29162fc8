#pragma once

#include "runtime/linux/accounts/refusal.h"

namespace bumpless::controller {

using accounts::Refusal;

inline void refuseIf(const protocol::Refused& refused) {
    if (refused) throw Refusal(*refused);
}

inline void refuseIf(const std::string& obstacle) { refuseIf(protocol::refusedFor(obstacle)); }

}  // namespace bumpless::controller
