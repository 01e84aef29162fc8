#pragma once

#include "runtime/linux/accounts/guard.h"

namespace bumpless::host {

/// Who may make each of the runtime's requests. Throws Refusal for any other type of frame.
access::Rule ruleFor(protocol::FrameType request);

}  // namespace bumpless::host
