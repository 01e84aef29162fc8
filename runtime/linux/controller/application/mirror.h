#pragma once

#include "runtime/linux/controller/application/hold.h"
#include "runtime/linux/controller/application/values.h"

namespace bumpless::controller {

/// Moves all of an application's state out to the standby, and changes in from the active unit or a checkpoint.
class Mirror {
public:
    using Applied = std::function<void(const redundancy::CoreChange&, const scan::Core&)>;

    Mirror(CoreGroup& cores, Values& values, Checkpointing& checkpointing)
        : cores_(cores), values_(values), checkpointing_(checkpointing) {}

    /// The online change that leads to a generation with Basis::Carried.
    struct Origin {
        Mirror* old = nullptr;
        const protocol::ChangePlan* plan = nullptr;
    };

    /// What the queue needs for this application's changes.
    std::size_t room();
    /// Starts a generation in the queue.
    void sendWhole(const Hold& hold, ChangeQueue& queue, redundancy::Generation generation, Origin origin,
                   const redundancy::Lineage& lineage);
    /// A generation's first write, as far as it can be made while the cores run.
    struct Draft {
        std::vector<protocol::Bytes> ahead;  ///< For each core.
        protocol::Bytes whole;               ///< Empty, with room in memory that is there.
    };
    /// For a standby that joins. The queue must be closed. It holds the cores only to copy their memory.
    Draft draft(ChangeQueue& queue, redundancy::Basis basis);
    /// Starts that generation in the queue.
    void sendWhole(const Hold& hold, ChangeQueue& queue, redundancy::Generation generation, Draft& draft,
                   const redundancy::Lineage& lineage);
    /// Stores what the active unit has changed. `applied` follows each core's change. Throws Refusal.
    void apply(const redundancy::Changes& changes, Origin origin, std::optional<Nanos> clock, const Applied& applied);
    /// Takes the state that an earlier run has left in a checkpoint, and tells whether there was any.
    bool recover(const unit::Folder& unit, Whose whose);

private:
    std::vector<redundancy::Baseline*> baselines();
    bool restart(redundancy::Basis basis, Origin origin);

    CoreGroup& cores_;
    Values& values_;
    Checkpointing& checkpointing_;
    Nanos epochMeasuredAt_ = 0;
};

}  // namespace bumpless::controller
