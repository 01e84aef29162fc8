#pragma once

#include <cstddef>
#include <cstdint>

namespace bumpless::sem {

/// LEN and FIND give an INT.
inline constexpr std::uint32_t kMaxStringLength = 32'767;
inline constexpr std::uint32_t kMaxTypeSize = 64U << 20U;
/// The variables of one core. The rest of its memory is for constants and temporaries.
inline constexpr std::uint64_t kMaxDataSize = 128U << 20U;
inline constexpr std::uint64_t kMaxProjectDataSize = 512U << 20U;
/// The initial values that are not all zero, counted once for each type, variable and instance that has them.
inline constexpr std::uint64_t kMaxInitialSize = 256U << 20U;
inline constexpr std::size_t kMaxCores = 64, kMaxTasks = 256;
/// Of a standard function, which becomes a chain of operations.
inline constexpr std::size_t kMaxInputs = 1000;
/// Of types within types, of declarations that depend on each other, and of calls. It keeps the compiler's own stack
/// bounded.
inline constexpr int kMaxNesting = 200;
/// Of expressions, counted across the declarations that they depend on.
inline constexpr int kMaxExpressionDepth = 1200;
/// The bytes in each of %I, %Q and %M.
inline constexpr std::uint32_t kAreaSize = 65'536;

}  // namespace bumpless::sem
