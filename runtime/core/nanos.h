#pragma once

#include <cstdint>

namespace bumpless {

using Nanos = std::int64_t;

inline constexpr Nanos kMillisecond = 1'000'000;

}  // namespace bumpless
