// The part of Application that starts it, and moves its state between units and applications.

#include <algorithm>
#include <chrono>
#include <utility>

#include "runtime/core/state/carry.h"
#include "runtime/core/state/retained.h"
#include "runtime/drivers/field_io.h"
#include "runtime/linux/controller/application/application.h"
#include "runtime/linux/controller/pair/heartbeats.h"
#include "runtime/linux/controller/refusal.h"
#include "runtime/linux/partner/change_queue.h"
#include "runtime/linux/partner/checkpoint.h"

namespace bumpless::controller {
namespace {

using namespace std::chrono_literals;

constexpr Nanos kLongestSearch = 500 * kMillisecond;
constexpr Nanos kLongestHoldUp = 2000 * kMillisecond;
/// For cores that are not scanning, and so are busy only with a job or the end of their last scan.
constexpr Nanos kShortHoldUp = 200 * kMillisecond;
constexpr Nanos kLongestSlack = 25 * kMillisecond;
constexpr std::size_t kQueueSpare = 1 << 20;
/// The two units' clocks drift apart by less than one part in this many.
constexpr Nanos kDriftDivisor = 5000;

}  // namespace

Application::Hold::Hold(Application& application, Nanos limit) : application_(application) {
    urgency_.emplace(os::kMirrorPriority, application.realTime_);
    takeAll(limit);
}

Application::Hold::Hold(Application& application) : application_(application) {
    urgency_.emplace(os::kMirrorPriority, application.realTime_);
    Nanos slack = kLongestSlack;
    for (const Runner& runner : application.runners_) {
        if (runner.core.period() > 0) slack = std::min(slack, runner.core.period() / 2);
    }
    for (const Nanos deadline = os::monotonicNow() + kLongestSearch; os::monotonicNow() < deadline;) {
        if (takeQuietMoment(slack)) return;
        release();
        std::this_thread::sleep_for(std::chrono::nanoseconds(std::max(slack / 8, kMillisecond / 10)));
    }
    takeAll(kLongestHoldUp);
    application.io_->drain(std::chrono::nanoseconds(slack));
}

bool Application::Hold::takeQuietMoment(Nanos slack) {
    for (Runner& runner : application_.runners_) {
        if (!runner.thread.tryHold()) return false;
        ++held_;
        const bool scans = application_.duty_ == Duty::Lead;
        if (scans && runner.core.nextDue().value_or(INT64_MAX) < application_.now() + slack) return false;
    }
    return application_.io_->drain(0ns);
}

void Application::Hold::takeAll(Nanos limit) {
    const Nanos deadline = os::monotonicNow() + limit;
    for (Runner& runner : application_.runners_) {
        if (!runner.thread.hold(deadline)) {
            const std::size_t stuck = held_;
            release();
            application_.refuseStuck(stuck);
        }
        ++held_;
    }
}

void Application::Hold::release() {
    while (held_ > 0) application_.runners_[--held_].thread.release();
}

void Application::launch(std::span<const std::uint32_t> stoppedCores, const RetainedData* retained) {
    launch(Hold(*this, kLongestHoldUp), stoppedCores, retained);
}

void Application::launch(const Hold&, std::span<const std::uint32_t> stoppedCores, const RetainedData* retained) {
    epoch_ = os::monotonicNow() - cores_.startTime(retained);
    cores_.launch(retained, stoppedCores);
    lead();
}

void Application::lead() {
    io_->setActive(true);
    duty_ = Duty::Lead;
}

void Application::retire() {
    replaced_ = true;
    standBy(Duty::Idle);
}

void Application::standBy(Duty duty) {
    if (duty_.exchange(duty) == duty) return;
    io_->setActive(false);
    for (Runner& runner : runners_) runner.thread.wake();
}

void Application::takeOver(scan::StartKind kind) {
    // If this unit led a moment ago, a core may still be in a scan that began then.
    for (Runner& runner : runners_) {
        if (runner.busyMs() * kMillisecond > kShortHoldUp) runner.core.interrupt();
    }
    const Hold hold(*this, kLongestHoldUp);
    cores_.rebuildShared();
    lead();
    for (Runner& runner : runners_) {
        runner.core.noteStart(kind);
        runner.forgetSafeOutputs();
        // The partner may have died between passing on a scan and sending its outputs.
        if (kind == scan::StartKind::Takeover) runner.core.repeatOutputs();
    }
    pair_.heartbeats->awaitControl();
    io_->drain(std::chrono::nanoseconds(pair_.heartbeats->timing().period));
}

void Application::changeTo(const Hold&, Application& next, const Hold& nextHold, const protocol::ChangePlan& plan) {
    if (duty_ != Duty::Lead) throw Refusal::notActive();
    const state::Carry carry(plan, cores_, next.cores_);
    refuseIf(carry.obstacle(forces()));
    Forces moved = carry.moveForces(forces());
    carry.moveState(now());
    next.adoptForces(nextHold, std::move(moved));
    next.cores_.rebuildShared();
    next.epoch_ = epoch_.load();
    retire();
    next.lead();
}

void Application::mirrorWhole(const Hold&, std::uint64_t generation) {
    protocol::Bytes whole;
    redundancy::writeGeneration(whole, generation);
    redundancy::writeForces(whole, forces());
    std::size_t room = 0;
    for (Runner& runner : runners_) room += runner.writeWhole(whole);
    pair_.queue->begin(whole, 4 * room + kQueueSpare, epoch_);
}

void Application::apply(const redundancy::Changes& changes, std::optional<Nanos> clock,
                        const std::function<void(const redundancy::CoreChange&, const scan::Core&)>& applied) {
    for (const redundancy::CoreChange& change : changes.cores) {
        const bytecode::Core* code = change.core < runners_.size() ? &image_.cores[change.core] : nullptr;
        const auto fits = [&](const auto& block) { return block.offset + block.bytes.size() <= code->writableSize; };
        if (!code || change.progress.tasks.size() != code->tasks.size() || !std::ranges::all_of(change.blocks, fits) ||
            (change.taskAboutToRun && *change.taskAboutToRun >= code->tasks.size())) {
            throw Refusal("the active unit's state does not fit the application");
        }
    }
    if (changes.forces) refuseIf(cores_.obstacleToForce(*changes.forces, protocol::kMaxValueBytes));

    const Hold hold(*this, kShortHoldUp);
    if (clock) {
        // The quickest message tells the time best.
        const Nanos now = os::monotonicNow(), drift = (now - std::exchange(epochMeasuredAt_, now)) / kDriftDivisor;
        epoch_ = changes.generation ? now - *clock : std::min(now - *clock, epoch_ + drift);
    }
    if (changes.forces) {
        adoptForces(hold, *changes.forces);
        checkpointForces();
    }
    for (const redundancy::CoreChange& change : changes.cores) {
        scan::Core& core = hold.core(change.core);
        for (const auto& [offset, bytes] : change.blocks) std::ranges::copy(bytes, core.variables().begin() + offset);
        core.restore(change.progress);
        if (!change.taskAboutToRun) runners_[change.core].writeCheckpoint();
        applied(change, core);
    }
}

void Application::beginCheckpoint(const unit::Folder& unit) {
    constexpr std::size_t kRoomPerForce = 64;
    std::vector<std::size_t> rooms;
    for (Runner& runner : runners_) rooms.push_back(runner.prepareCheckpoint());
    rooms.push_back(kMaxForces * kRoomPerForce + kMaxForcedBytes);
    auto checkpoint = std::make_unique<Checkpoint>(unit, Whose::Own, identity(), epoch_, rooms);
    const Hold hold(*this);
    checkpoint_ = std::move(checkpoint);
    checkpointForces();
    for (Runner& runner : runners_) runner.useCheckpoint(checkpoint_.get());
    checkpointed_ = true;
}

void Application::copyCheckpoint(bool again) {
    if (!checkpoint_ || (checkpoint_->isCopied() && !again)) return;
    const Hold hold(*this);
    checkpoint_->copyTo(*pair_.keeperQueue);
}

void Application::checkpointForces() {
    if (!checkpoint_) return;
    protocol::Bytes entry;
    redundancy::writeForces(entry, forces());
    checkpoint_->write(runners_.size(), entry);
}

void Application::endCheckpoint() {
    std::unique_ptr<Checkpoint> ended;  // outlives the hold
    const Hold hold(*this);
    for (Runner& runner : runners_) runner.useCheckpoint(nullptr);
    checkpointed_ = false;
    ended = std::move(checkpoint_);
}

void Application::bequeathCheckpoint() {
    if (checkpoint_) checkpoint_->bequeath();
}

bool Application::recover(const unit::Folder& unit, Whose whose) {
    const auto found = Checkpoint::take(unit, whose, identity());
    if (!found) return false;
    std::span<const std::uint8_t> rest = found->changes;
    auto changes = redundancy::takeChanges(rest);
    if (!changes || changes->cores.size() != runners_.size()) return false;
    changes->generation = 0;
    apply(*changes, found->clock, [](const auto&, const auto&) {});
    return true;
}

void Application::collectRetained(RetainedData& data) {
    data.collect(
        image_, [this] { return now(); },
        [&](std::uint32_t core, const CoreThread::Job& job) { return runners_[core].thread.call(job, kShortHoldUp); });
}

}  // namespace bumpless::controller
