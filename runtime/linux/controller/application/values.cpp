#include "runtime/linux/controller/application/values.h"

#include <chrono>
#include <utility>

#include "runtime/core/scan/sampler.h"
#include "runtime/linux/os/memory.h"
#include "runtime/linux/partner/change_queue.h"

namespace bumpless::controller {

Values::Values(CoreGroup& cores, ChangeQueue* queue, Checkpointing& checkpointing)
    : state::Values(cores.state(), {protocol::kMaxValueBytes, kMaxForces, kMaxForcedBytes}),
      cores_(cores),
      queue_(queue),
      checkpointing_(checkpointing) {}

state::Forces Values::forces() const {
    const std::lock_guard lock(mutex_);
    return forces_;
}

void Values::keepForces(state::Forces forces) {
    const std::lock_guard lock(mutex_);
    forces_ = std::move(forces);
}

void Values::setSampling(scan::Sampler& sampler, bool on) {
    if (on && cores_.isRealTime()) os::lockMemory();
    // This one cannot give up, or the core would be left with a sampler that is gone.
    const auto job = [&](scan::Core& core) { on ? core.attach(sampler) : core.detach(sampler); };
    while (cores_.look(sampler.ranges.front().core, job)) {
    }
}

Values::Refused Values::swapForces(std::size_t core, state::Forces& own, const state::Forces& all) {
    protocol::Bytes entry;
    redundancy::writeForces(entry, all);
    return change(core, [&](scan::Core& each) {
        each.swapForces(own);
        if (!queue_) return;
        checkpointing_.writeForces(entry);
        queue_->append(entry);
    });
}

void Values::changed() {
    if (queue_) queue_->await();
}

bool Values::isStuck(std::size_t core) const {
    return cores_.runners()[core].busyMs() * kMillisecond >= kLongestHoldUp;
}

std::optional<std::uint64_t> Values::scansOf(std::size_t core) {
    const scan::CoreReport report = cores_.runners()[core].thread.report();
    if (cores_.duty() != Duty::Lead || report.state != scan::CoreState::Running) return std::nullopt;
    return report.statistics.cycles;
}

Nanos Values::pause() {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    return os::monotonicNow();
}

}  // namespace bumpless::controller
