#pragma once

#include "runtime/core/state/values.h"
#include "runtime/linux/controller/application/checkpointing.h"

namespace bumpless::controller {

// Forces are copied twice in every scan.
inline constexpr std::size_t kMaxForces = 1024, kMaxForcedBytes = 64 << 10;

/// The variables of an application. A change is done when the standby has it too. Any thread may call.
class Values final : public state::Values {
public:
    /// `queue` is null on a single unit.
    Values(CoreGroup& cores, ChangeQueue* queue, Checkpointing& checkpointing);

    state::Forces forces() const override;
    /// Attaches the sampler to the core of its ranges, or detaches it.
    void setSampling(scan::Sampler& sampler, bool on);
    void changed() override;

private:
    Refused look(std::size_t core, const Job& job) override { return cores_.look(core, job); }
    Refused change(std::size_t core, const Job& job) override { return cores_.change(core, job); }
    Refused swapForces(std::size_t core, state::Forces& own, const state::Forces& all) override;
    void keepForces(state::Forces forces) override;
    bool isStuck(std::size_t core) const override;
    std::optional<std::uint64_t> scansOf(std::size_t core) override;
    Nanos pause() override;

    CoreGroup& cores_;
    ChangeQueue* const queue_;
    Checkpointing& checkpointing_;
    mutable os::PriorityMutex mutex_;  // held only briefly, so that status never waits for a core
    state::Forces forces_;
};

}  // namespace bumpless::controller
