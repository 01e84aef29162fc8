#include "runtime/linux/controller/application/runner.h"

#include <algorithm>
#include <utility>

#include "runtime/drivers/field_io.h"
#include "runtime/linux/controller/pair/heartbeats.h"
#include "runtime/linux/partner/change_queue.h"
#include "runtime/linux/partner/checkpoint.h"

namespace bumpless::controller {
namespace {

/// A scan that takes longer may be an endless loop, which must not starve the threads that can stop it.
constexpr std::uint32_t kLongestRealTimeScanMs = 300;

}  // namespace

Runner::Runner(std::uint32_t index, const Common& common)
    : loaded(native::loadEngine(common.image.cores[index], common.engine,
                                native::trackingFor(common.image.cores[index], common.pair.queue != nullptr))),
      core(common.image.cores[index], common.shared, common.clock, common.limits, this, common.image.startUp,
           loaded.engine.get()),
      index_(index),
      common_(common),
      baseline_(common.pair.queue ? std::make_optional<redundancy::Baseline>(index, common.image.cores[index], core)
                                  : std::nullopt),
      thread(core, common.epoch, common.duty, [this] { keepOutputsSafe(); }) {
    os::nameThread(thread.thread(), common.image.cores[index].name);
}

void Runner::mirror(std::optional<std::uint32_t> taskAboutToRun) {
    if (!baseline_) return;
    if (!taskAboutToRun) writeCheckpoint();
    common_.pair.queue->append(baseline_->room(), [&](protocol::Bytes& out) { baseline_->write(out, taskAboutToRun); });
}

std::size_t Runner::prepareCheckpoint() {
    checkpointDraft_.resize(baseline_->room());  // which touches every page now, and not in a scan
    return baseline_->room();
}

void Runner::useCheckpoint(Checkpoint* checkpoint) {
    checkpoint_ = checkpoint;
    writeCheckpoint();
}

void Runner::writeCheckpoint() {
    if (!checkpoint_) return;
    checkpointDraft_.clear();
    baseline_->writeAside(checkpointDraft_);
    checkpoint_->write(index_, checkpointDraft_);
}

void Runner::readInputs(std::span<std::uint8_t> inputs) { common_.io.readInputs(index_, inputs); }

void Runner::programWillRun(std::uint32_t task) {
    if (baseline_ && common_.pair.queue->shadowed()) mirror(task);
}

void Runner::sendOutputs(std::uint32_t task, std::span<const std::uint8_t> outputs) {
    if (baseline_) {
        (common_.pair.queue->standbyCurrent() ? common_.pair.queue : common_.pair.keeperQueue)->await();
        common_.pair.heartbeats->awaitControl();  // or the next scan could overtake these outputs
    }
    common_.io.sendOutputs(index_, task, outputs);
}

void Runner::keepOutputsSafe() {
    if (common_.duty != Duty::Lead) return;
    const scan::CoreState state = core.report().state;
    const bool needed = state == scan::CoreState::Stopped || state == scan::CoreState::Faulted;
    if (!std::exchange(safeOutputsSent_, needed) && needed) common_.io.sendSafeOutputs(index_);
}

void Runner::tune(int priority) {
    cpu = os::pinThread(thread.thread().native_handle(), index_);
    realTime = priority > 0 && os::makeRealTime(thread.thread(), priority);
    priority_ = realTime ? priority : 0;
    urgent_ = realTime;
}

Nanos Runner::watch(std::uint32_t elapsedMs) {
    core.watchdogTick(elapsedMs);
    const std::uint32_t turn = thread.turn();
    const bool sameScan = std::exchange(watchedTurn_, turn) == turn && turn % 2 == 1;
    busyMs_ = sameScan ? busyMs_ + elapsedMs : 0;
    if (priority_ == 0) return 0;
    const Nanos before = std::exchange(processorTime_, os::processorTimeOf(thread.thread()));
    // What the I/O and the pair take from a scan that goes on is real-time work on this processor too.
    const Nanos used = urgent_ ? std::max(processorTime_ - before, sameScan ? elapsedMs * kMillisecond : 0) : 0;
    choosePriority();
    return used;
}

void Runner::setYielding(bool yielding) {
    yielding_ = yielding;
    choosePriority();
}

void Runner::choosePriority() {
    const bool urgent = priority_ > 0 && !yielding_ && busyMs_ < kLongestRealTimeScanMs;
    if (std::exchange(urgent_, urgent) != urgent) os::makeRealTime(thread.thread(), urgent ? priority_ : 0);
}

}  // namespace bumpless::controller
