#pragma once

#include "runtime/core/bytecode/image.h"

namespace bumpless::test {

// Where the cores of ringImage keep their data.
inline constexpr std::uint32_t kSectorWords = 200, kSectorSize = 4 * kSectorWords;
inline constexpr std::uint32_t kOwnSector = 32, kOtherSector = kOwnSector + kSectorSize;
inline constexpr std::uint32_t kTornFlag = kOtherSector + kSectorSize;

/// Verified bytecode, made without the compiler. In each scan a core adds one to every word of its own sector,
/// and sets its flag unless all the words that it got from the next core are equal.
bytecode::Image ringImage(std::uint32_t cores, std::int64_t intervalNs);

}  // namespace bumpless::test
