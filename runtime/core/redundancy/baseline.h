#pragma once

#include "runtime/core/protocol/messages.h"
#include "runtime/core/redundancy/changes.h"
#include "runtime/core/redundancy/deltas.h"
#include "runtime/core/redundancy/suspects.h"

namespace bumpless::redundancy {

/// One core's memory as both units have it. The active unit writes what differs from it, and the standby applies that,
/// so at a switchover they only trade places. For the core's thread, or its holder.
class Baseline {
public:
    /// It starts as the initial data, as the core does.
    Baseline(std::uint32_t index, const bytecode::Core& code, scan::Core& core);

    /// The most that one write can take. With that to spare in `out`, writing does not allocate.
    std::size_t room() const { return room_; }

    /// Begins a generation. With Basis::Carried, call carry() next.
    void restart(Basis basis);
    /// Takes a move of an online change from the baseline of its old core. False if it does not fit.
    bool carry(const protocol::ChangePlan::Move& move, const Baseline& old);

    /// With a task, this is the memory on which that task's program is about to run.
    /// `ahead` is what writeAhead() gave, and takes room of its own.
    void write(Bytes& out, std::optional<std::uint32_t> taskAboutToRun = {}, std::span<const std::uint8_t> ahead = {});
    /// Does most of the work of a generation's first write() beforehand, on a recent copy of the core's variables.
    /// The core may scan meanwhile. Not for Basis::None.
    Bytes writeAhead(std::span<const std::uint8_t> copy);
    /// Writes all of the core's memory, for another reader than the one that write() serves.
    void writeAside(Bytes& out);

    /// False if the change does not fit the core, which may then be half changed.
    bool apply(const CoreChange& change);

private:
    void writeBlocks(Bytes& out);
    void writeSuspects(Bytes& out);
    void endRun(Bytes& out);
    void writeChangedWords(Bytes& out, std::span<const std::uint8_t> memory, std::size_t begin, std::size_t end);
    void writeWords(Bytes& out, std::span<const std::uint8_t> memory, std::size_t begin, std::uint64_t changed);

    const std::uint32_t index_;
    const bytecode::Core& code_;
    scan::Core& core_;
    scan::Progress progress_;
    Bytes agreed_;
    Suspects suspects_;
    DeltaRun run_;
    std::size_t room_;
    Basis basis_ = Basis::Initial;
    bool opening_ = true;   // nothing has been written or applied in this generation
    bool pristine_ = true;  // nor in any other
};

/// Begins a generation on the cores of an application. `plan` and `old` are for Basis::Carried. False if the plan
/// does not fit.
bool restartAll(std::span<Baseline* const> cores, Basis basis, const protocol::ChangePlan* plan,
                std::span<Baseline* const> old);

}  // namespace bumpless::redundancy
