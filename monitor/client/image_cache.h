#pragma once

// Every command needs the running image for its names, and fetching one over a serial line takes seconds.
// So a few are kept in the user's cache folder. A cache that cannot be used is no error.

#include <optional>

#include "runtime/core/protocol/messages.h"

namespace bumpless::client {

/// The whole of the image that begins with this part.
std::optional<protocol::Bytes> cachedImage(const protocol::ImagePart& first);

void cacheImage(const protocol::Bytes& file, protocol::ApplicationId identity);

}  // namespace bumpless::client
