#pragma once

#include <vector>

#include "runtime/core/message.h"

namespace bumpless::guest {

/// One finding about a host or a guest, for the user.
struct Remark {
    enum class Level { Good, Warning, Missing };

    Level level = Level::Good;
    Message topic, text;
};

using Remarks = std::vector<Remark>;

constexpr const char* toString(Remark::Level level) {
    return level == Remark::Level::Good ? "ok" : level == Remark::Level::Warning ? "warning" : "missing";
}

}  // namespace bumpless::guest
