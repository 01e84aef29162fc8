#include "runtime/linux/controller/application/mirror.h"

#include <algorithm>
#include <utility>

#include "runtime/linux/controller/refusal.h"
#include "runtime/linux/partner/change_queue.h"

namespace bumpless::controller {
namespace {

constexpr std::size_t kQueueSpare = 1 << 20;
/// The two units' clocks drift apart by less than one part in this many.
constexpr Nanos kDriftDivisor = 5000;

}  // namespace

void Mirror::sendWhole(const Hold&, ChangeQueue& queue, std::uint64_t generation) {
    protocol::Bytes whole;
    redundancy::writeGeneration(whole, generation);
    redundancy::writeForces(whole, values_.forces());
    std::size_t room = 0;
    for (Runner& runner : cores_.runners()) room += runner.writeWhole(whole);
    queue.begin(whole, 4 * room + kQueueSpare, cores_.epoch());
}

void Mirror::apply(const redundancy::Changes& changes, std::optional<Nanos> clock, const Applied& applied) {
    for (const redundancy::CoreChange& change : changes.cores) {
        const bytecode::Core* code =
            change.core < cores_.runners().size() ? &cores_.state().image.cores[change.core] : nullptr;
        const auto fits = [&](const auto& block) { return block.offset + block.bytes.size() <= code->writableSize; };
        if (!code || change.progress.tasks.size() != code->tasks.size() || !std::ranges::all_of(change.blocks, fits) ||
            (change.taskAboutToRun && *change.taskAboutToRun >= code->tasks.size())) {
            throw Refusal(msg("the active unit's state does not fit the application"));
        }
    }
    if (changes.forces) refuseIf(cores_.state().obstacleToForce(*changes.forces, protocol::kMaxValueBytes));

    const Hold hold(cores_, kShortHoldUp);
    if (clock) {
        // The quickest message tells the time best.
        const Nanos now = os::monotonicNow(), drift = (now - std::exchange(epochMeasuredAt_, now)) / kDriftDivisor;
        cores_.setEpoch(changes.generation ? now - *clock : std::min(now - *clock, cores_.epoch() + drift));
    }
    if (changes.forces) {
        values_.adoptForces(*changes.forces);
        checkpointing_.writeForces(*changes.forces);
    }
    for (const redundancy::CoreChange& change : changes.cores) {
        scan::Core& core = cores_.runners()[change.core].core;
        for (const auto& [offset, bytes] : change.blocks) std::ranges::copy(bytes, core.variables().begin() + offset);
        core.restore(change.progress);
        if (!change.taskAboutToRun) cores_.runners()[change.core].writeCheckpoint();
        applied(change, core);
    }
}

bool Mirror::recover(const unit::Folder& unit, Whose whose) {
    const auto found = Checkpoint::take(unit, whose, cores_.state().image.identity);
    if (!found) return false;
    std::span<const std::uint8_t> rest = found->changes;
    auto changes = redundancy::takeChanges(rest);
    if (!changes || changes->cores.size() != cores_.runners().size()) return false;
    changes->generation = 0;
    apply(*changes, found->clock, [](const auto&, const auto&) {});
    return true;
}

}  // namespace bumpless::controller
