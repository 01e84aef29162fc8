#pragma once

// How the active unit's state travels: a run of tagged fields that holds, for one core after another, its progress and
// what has changed in its memory. A reader skips fields that it does not know.

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "runtime/core/redundancy/lineage.h"
#include "runtime/core/scan/core.h"

namespace bumpless::redundancy {

using protocol::Bytes;

/// What the first changes of a generation are changes to.
enum class Basis : std::uint8_t {
    None = 0,     ///< They hold all of the memory, and all changes come as blocks. Version 0.1 knows no other.
    Initial = 1,  ///< The image's initial data. All changes come as deltas.
    Carried = 2,  ///< The same, overlaid with the last generation's memory as the plan of an online change moves it.
};

/// One of the applications that the standby was sent.
struct Generation {
    std::uint64_t number = 0;
    Basis basis = Basis::None;
};

struct CoreChange {
    struct Block {
        std::uint32_t offset = 0;
        std::span<const std::uint8_t> bytes;
    };
    std::uint32_t core = 0;
    std::optional<std::uint32_t> taskAboutToRun;
    scan::Progress progress;
    std::vector<Block> blocks;
    std::vector<std::span<const std::uint8_t>> deltas;  ///< See deltas.h.
};

/// The changes of one generation, which point into the bytes that they were read from.
struct Changes {
    std::optional<Generation> generation;  ///< If it is another than before.
    std::optional<std::vector<protocol::Assignment>> forces;
    std::optional<Lineage> lineage;
    std::vector<CoreChange> cores;
};

/// What follows belongs to this generation, and starts with all of its state.
void writeGeneration(Bytes& out, Generation generation);
void writeForces(Bytes& out, const std::vector<protocol::Assignment>& forces);
void writeLineage(Bytes& out, const Lineage& lineage);

// Together these are one CoreChange, in this order. They allocate only if `out` lacks the room.

void writeProgress(Bytes& out, std::uint32_t core, const scan::Progress& progress,
                   std::optional<std::uint32_t> taskAboutToRun);
void writeBlock(Bytes& out, const CoreChange::Block& block);
void writeDeltas(Bytes& out, std::span<const std::uint8_t> deltas);

/// The most bytes that any field takes besides its data.
inline constexpr std::size_t kLongestField = 11;
std::size_t roomForProgress(const scan::Progress& progress);

/// Removes them from the front of `in`. Gives nothing if they are malformed.
std::optional<Changes> takeChanges(std::span<const std::uint8_t>& in);

}  // namespace bumpless::redundancy
