#include "runtime/linux/controller/application/runner.h"

#include <utility>

#include "runtime/drivers/field_io.h"
#include "runtime/linux/controller/pair/heartbeats.h"
#include "runtime/linux/partner/change_queue.h"
#include "runtime/linux/partner/checkpoint.h"

namespace bumpless::controller {
namespace {

/// Linux stops all real-time threads of a processor, the heartbeat too, once they have had it for most of a second.
constexpr std::uint32_t kLongestRealTimeScanMs = 300;

}  // namespace

Runner::Runner(std::uint32_t index, const Common& common)
    : loaded(native::loadEngine(common.image.cores[index], common.engine)),
      core(common.image.cores[index], common.shared, common.clock, common.limits, this, common.image.startUp,
           loaded.engine.get()),
      index_(index),
      common_(common),
      writer_(common.pair.queue ? std::make_optional<redundancy::ChangeWriter>(index, core) : std::nullopt),
      thread(core, common.epoch, common.duty, [this] { keepOutputsSafe(); }) {
    os::nameThread(thread.thread(), common.image.cores[index].name);
}

void Runner::mirror(std::optional<std::uint32_t> taskAboutToRun) {
    if (!writer_) return;
    if (!taskAboutToRun) writeCheckpoint();
    common_.pair.queue->append(writer_->room(), [&](protocol::Bytes& out) { writer_->write(out, taskAboutToRun); });
}

std::size_t Runner::writeWhole(protocol::Bytes& out) {
    writer_->forget();
    writer_->write(out);
    return writer_->room();
}

std::size_t Runner::prepareCheckpoint() {
    checkpointDraft_.reserve(writer_->room());
    return writer_->room();
}

void Runner::useCheckpoint(Checkpoint* checkpoint) {
    checkpoint_ = checkpoint;
    writeCheckpoint();
}

void Runner::writeCheckpoint() {
    if (!checkpoint_) return;
    checkpointDraft_.clear();
    writer_->writeAside(checkpointDraft_);
    checkpoint_->write(index_, checkpointDraft_);
}

void Runner::readInputs(std::span<std::uint8_t> inputs) { common_.io.readInputs(index_, inputs); }

void Runner::programWillRun(std::uint32_t task) {
    if (writer_ && common_.pair.queue->shadowed()) mirror(task);
}

void Runner::sendOutputs(std::uint32_t task, std::span<const std::uint8_t> outputs) {
    if (writer_) {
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
}

void Runner::watch(std::uint32_t elapsedMs) {
    core.watchdogTick(elapsedMs);
    const std::uint32_t turn = thread.turn();
    const bool sameScan = std::exchange(watchedTurn_, turn) == turn && turn % 2 == 1;
    const bool wasLong = busyMs_ >= kLongestRealTimeScanMs;
    busyMs_ = sameScan ? busyMs_ + elapsedMs : 0;
    const bool isLong = busyMs_ >= kLongestRealTimeScanMs;
    if (isLong != wasLong && priority_ > 0) os::makeRealTime(thread.thread(), isLong ? 0 : priority_);
}

}  // namespace bumpless::controller
