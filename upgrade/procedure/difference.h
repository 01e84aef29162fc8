#pragma once

#include "monitor/client/client.h"

namespace bumpless::upgrade {

/// Why a shadow run did not pass, naming the variable from the symbols in the application's image file.
std::string explain(const protocol::ShadowRun& run, std::span<const std::uint8_t> imageFile);

}  // namespace bumpless::upgrade
