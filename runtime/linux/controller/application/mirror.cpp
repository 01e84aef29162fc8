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

std::vector<redundancy::Baseline*> Mirror::baselines() {
    std::vector<redundancy::Baseline*> all;
    for (Runner& runner : cores_.runners()) all.push_back(&runner.baseline());
    return all;
}

std::size_t Mirror::room() {
    // For a scan of each core on its way, and the next one.
    std::size_t room = kQueueSpare;
    for (const redundancy::Baseline* baseline : baselines()) room += 2 * baseline->room();
    return room;
}

bool Mirror::restart(redundancy::Basis basis, Origin origin) {
    const auto old = origin.old ? origin.old->baselines() : std::vector<redundancy::Baseline*>();
    return redundancy::restartAll(baselines(), basis, origin.plan, old);
}

void Mirror::sendWhole(const Hold& hold, ChangeQueue& queue, redundancy::Generation generation, Origin origin,
                       const redundancy::Lineage& lineage) {
    if (!restart(generation.basis, origin)) return queue.close();
    Draft blank{std::vector<protocol::Bytes>(cores_.runners().size()), {}};
    sendWhole(hold, queue, generation, blank, lineage);
}

Mirror::Draft Mirror::draft(ChangeQueue& queue, redundancy::Basis basis) {
    const std::vector<redundancy::Baseline*> all = baselines();
    const auto variablesOf = [this](std::size_t core) {
        return std::as_const(cores_.runners()[core].core).variables();
    };
    std::vector<protocol::Bytes> copies;
    for (std::size_t core = 0; core < all.size(); ++core) copies.emplace_back(variablesOf(core).size());
    {
        const Hold hold(cores_);
        for (std::size_t core = 0; core < all.size(); ++core)
            std::ranges::copy(variablesOf(core), copies[core].begin());
    }
    restart(basis, {});
    Draft made;
    std::size_t size = 0;
    for (std::size_t core = 0; core < all.size(); ++core)
        size += made.ahead
                    .emplace_back(basis == redundancy::Basis::None ? protocol::Bytes()
                                                                   : all[core]->writeAhead(copies[core]))
                    .size();
    copies.clear();
    made.whole.resize(size + room() / 2);
    made.whole.clear();
    queue.reserve(size + room());
    return made;
}

void Mirror::sendWhole(const Hold&, ChangeQueue& queue, redundancy::Generation generation, Draft& draft,
                       const redundancy::Lineage& lineage) {
    protocol::Bytes& whole = draft.whole;
    redundancy::writeGeneration(whole, generation);
    redundancy::writeForces(whole, values_.forces());
    for (std::size_t core = 0; redundancy::Baseline * baseline : baselines())
        baseline->write(whole, {}, draft.ahead[core++]);
    redundancy::writeLineage(whole, lineage);
    queue.begin(whole, room(), cores_.epoch());
}

void Mirror::apply(const redundancy::Changes& changes, Origin origin, std::optional<Nanos> clock,
                   const Applied& applied) {
    const auto refuse = [] { throw Refusal(msg("the active unit's state does not fit the application")); };
    if (changes.forces) refuseIf(cores_.state().obstacleToForce(*changes.forces, protocol::kMaxValueBytes));

    const Hold hold(cores_, kShortHoldUp);
    if (changes.generation && !restart(changes.generation->basis, origin)) refuse();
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
        if (change.core >= cores_.runners().size()) refuse();
        Runner& runner = cores_.runners()[change.core];
        if (!runner.baseline().apply(change)) refuse();
        if (!change.taskAboutToRun) runner.writeCheckpoint();
        applied(change, runner.core);
    }
}

bool Mirror::recover(const unit::Folder& unit, Whose whose) {
    const auto found = Checkpoint::take(unit, whose, cores_.state().image.identity);
    if (!found) return false;
    std::span<const std::uint8_t> rest = found->changes;
    auto changes = redundancy::takeChanges(rest);
    if (!changes || changes->cores.size() != cores_.runners().size()) return false;
    changes->generation.emplace();
    apply(*changes, {}, found->clock, [](const auto&, const auto&) {});
    return true;
}

}  // namespace bumpless::controller
