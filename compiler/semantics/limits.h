#pragma once

#include <cstdint>

namespace bumpless::sem {

/// LEN and FIND give an INT.
inline constexpr std::uint32_t kMaxStringLength = 32'767;
inline constexpr std::uint32_t kMaxTypeSize = 64U << 20U;
/// Of declarations that depend on each other, and of calls. It keeps the compiler's own stack bounded.
inline constexpr int kMaxNesting = 200;
/// Of expressions, counted across the declarations that they depend on.
inline constexpr int kMaxExpressionDepth = 1200;
/// The bytes in each of %I, %Q and %M.
inline constexpr std::uint32_t kAreaSize = 65'536;

}  // namespace bumpless::sem
