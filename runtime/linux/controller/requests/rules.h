#pragma once

#include "runtime/linux/accounts/guard.h"

namespace bumpless::controller {

/// Who may make each of the runtime's requests. Throws Refusal for any other type of frame.
accounts::Rule ruleFor(protocol::FrameType request);

}  // namespace bumpless::controller
