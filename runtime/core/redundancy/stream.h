#pragma once

// What the units of a pair send each other over their stream. Two versions of the system software share these codes
// and tags, so none is ever reused. A side skips what it does not know.

#include "runtime/core/message.h"
#include "runtime/core/nanos.h"
#include "runtime/core/redundancy/lineage.h"

namespace bumpless::redundancy {

enum class StreamKind : std::uint8_t {
    Hello = 1,
    Part = 2,      ///< Of a Preparation, so that no scan's changes wait behind a large image.
    Prepare = 3,   ///< Follows the last part.
    Prepared = 4,  ///< Prepared
    Changes = 5,   ///< Batch
    Confirm = 6,   ///< Confirmation
    Discard = 7,   ///< To a boot program: forget the checkpoint.
    Resume = 8,    ///< Confirmation: the sender has been handed the plant, and goes on from that position.
    Note = 20,
};

inline constexpr std::size_t kPartSize = 32 << 10;
inline constexpr Nanos kReconnectDelay = 50 * kMillisecond;

/// An application for the standby to load.
struct Preparation {
    std::uint64_t generation = 0;
    protocol::Bytes file = {}, previous = {};
    std::optional<protocol::Bytes> plan = {};
    bool cold = false;
    std::optional<Lineage> lineage = {};  ///< None from version 0.1.
    std::uint16_t keeperPort = 0;         ///< The sender's, for when the units have traded places.
};

struct Prepared {
    std::uint64_t generation = 0;
    Message problem = {};
    std::uint16_t keeperPort = 0;
    bool takesDeltas = false;  ///< And trades places at a switchover. Version 0.1 does neither.
};

void describe(auto& visit, Preparation& preparation) {
    visit(1, preparation.generation);
    visit(2, preparation.file);
    visit(3, preparation.previous);
    visit(4, preparation.plan);
    visit(5, preparation.cold);
    visit(6, preparation.lineage);
    visit(7, preparation.keeperPort);
}

void describe(auto& visit, Prepared& prepared) {
    visit(1, prepared.generation);
    visit(2, prepared.problem, 40);
    visit(3, prepared.keeperPort);
    visit(4, prepared.takesDeltas);
}

}  // namespace bumpless::redundancy
