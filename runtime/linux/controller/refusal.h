#pragma once

#include "runtime/linux/accounts/refusal.h"

namespace bumpless::controller {

using accounts::Refusal;

inline void refuseIf(const std::string& obstacle) {
    if (!obstacle.empty()) throw Refusal(obstacle);
}

}  // namespace bumpless::controller
