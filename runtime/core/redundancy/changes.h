#pragma once

// How the active unit's state travels: a run of tagged fields that holds, for one core after another, its progress and
// the blocks of its memory that have changed. A reader skips fields that it does not know.

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "runtime/core/scan/core.h"

namespace bumpless::redundancy {

using protocol::Bytes;

/// Writes the changes of one core. It does not allocate as long as `out` has room() to spare.
class ChangeWriter {
public:
    ChangeWriter(std::uint32_t index, const scan::Core& core);

    std::size_t room() const { return room_; }
    /// Makes the next write hold all of the core's memory.
    void forget() { whole_ = true; }
    /// With a task, this is the memory on which that task's program is about to run.
    void write(Bytes& out, std::optional<std::uint32_t> taskAboutToRun = {});
    /// Writes all of the core's memory, for another reader than the one that write() serves.
    void writeAside(Bytes& out);

private:
    void writeProgress(Bytes& out);

    std::uint32_t index_;
    const scan::Core& core_;
    scan::Progress progress_;
    Bytes written_;
    std::size_t room_;
    bool whole_ = true;
};

/// What follows belongs to this one of the applications that the standby was sent, and starts with all of its state.
void writeGeneration(Bytes& out, std::uint64_t generation);
void writeForces(Bytes& out, const std::vector<protocol::Assignment>& forces);

struct CoreChange {
    struct Block {
        std::uint32_t offset = 0;
        std::span<const std::uint8_t> bytes;
    };
    std::uint32_t core = 0;
    std::optional<std::uint32_t> taskAboutToRun;
    scan::Progress progress;
    std::vector<Block> blocks;
};

/// The changes of one generation, which point into the bytes that they were read from.
struct Changes {
    std::optional<std::uint64_t> generation;  ///< If it is another than before.
    std::optional<std::vector<protocol::Assignment>> forces;
    std::vector<CoreChange> cores;
};

/// Removes them from the front of `in`. Gives nothing if they are malformed.
std::optional<Changes> takeChanges(std::span<const std::uint8_t>& in);

}  // namespace bumpless::redundancy
