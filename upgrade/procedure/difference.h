#pragma once

#include "monitor/client/client.h"
#include "runtime/core/message.h"

namespace bumpless::upgrade {

/// Why that version did not pass a shadow run, naming the variable from the symbols in the application's image file.
Message explain(const std::string& version, const protocol::ShadowRun& run, std::span<const std::uint8_t> imageFile);

}  // namespace bumpless::upgrade
