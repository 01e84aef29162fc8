#pragma once

// The refusals that every kind of controller gives in the same words.

#include <optional>

#include "runtime/core/message.h"
#include "runtime/core/protocol/frame.h"
#include "runtime/core/protocol/messages.h"

namespace bumpless::protocol {

/// Nothing if the request has been carried out.
using Refused = std::optional<Failure>;

/// An empty obstacle is none.
Refused refusedFor(Message obstacle);

Failure applicationChanged();
Failure notActive();
Failure noApplication();
Failure malformedRequest();
Failure unknownRequest(FrameType type);

}  // namespace bumpless::protocol
