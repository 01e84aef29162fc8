#pragma once

#include "runtime/linux/unit/folder.h"

namespace bumpless::boot {

/// Whether the unit's runtime completes a TLS handshake as this unit. It waits for a moment at most.
bool runtimeAnswers(const unit::Folder& folder);

}  // namespace bumpless::boot
