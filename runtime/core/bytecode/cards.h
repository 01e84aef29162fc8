#pragma once

// How an engine tells what a scan may have written, so that a pair need not compare all of a large memory.
// The card map has one byte, a card, for each kCardSize bytes of data memory.

#include <cstdint>
#include <vector>

#include "runtime/core/bytecode/image.h"

namespace bumpless::bytecode {

enum class Tracking : bool { Off, On };

inline constexpr std::uint32_t kCardShift = 5, kCardSize = 1 << kCardShift;
/// A marked card also stands for this many bytes after its own, so that one mark does for any scalar.
inline constexpr std::uint32_t kCardOverhang = 8;
/// A card is either this or 0.
inline constexpr std::uint8_t kMarked = 0xFF;
/// The map holds whole groups of this many cards.
inline constexpr std::uint32_t kCardsInGroup = 64;

/// How many cards to mark for a write of `size` bytes, from the card of its first byte on, wherever that lies.
constexpr std::uint32_t cardsFor(std::uint32_t size) { return 1 + (size + kCardSize - 1 - kCardOverhang) / kCardSize; }

struct CardPlan {
    std::uint32_t map = 0;  ///< Where the card map begins, in the engine's working space.
    /// The variables that a scan may change without a mark, in rising order. That includes the system area, the inputs
    /// and outputs, and what the precycle and postcycle write.
    std::vector<Range> unmarked;
};

}  // namespace bumpless::bytecode
