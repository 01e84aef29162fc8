#include "runtime/linux/controller/application/checkpointing.h"

#include "runtime/linux/controller/application/hold.h"
#include "runtime/linux/controller/application/values.h"
#include "runtime/linux/os/memory.h"

namespace bumpless::controller {

void Checkpointing::begin(const unit::Folder& unit, const state::Values& values) {
    constexpr std::size_t kRoomPerForce = 64;
    std::vector<std::size_t> rooms;
    for (Runner& runner : cores_.runners()) rooms.push_back(runner.prepareCheckpoint());
    rooms.push_back(kMaxForces * kRoomPerForce + kMaxForcedBytes);
    auto checkpoint =
        std::make_unique<Checkpoint>(unit, Whose::Own, cores_.state().image.identity, cores_.epoch(), rooms);
    if (cores_.isRealTime()) os::lockMemory();
    const Hold hold(cores_);
    checkpoint_ = std::move(checkpoint);
    writeForces(values.forces());
    for (Runner& runner : cores_.runners()) runner.useCheckpoint(checkpoint_.get());
    on_ = true;
}

void Checkpointing::end() {
    std::unique_ptr<Checkpoint> ended;  // outlives the hold
    const Hold hold(cores_);
    for (Runner& runner : cores_.runners()) runner.useCheckpoint(nullptr);
    on_ = false;
    ended = std::move(checkpoint_);
}

void Checkpointing::copyTo(ChangeQueue& keeper, bool again) {
    if (!checkpoint_ || (checkpoint_->isCopied() && !again)) return;
    const Hold hold(cores_);
    checkpoint_->copyTo(keeper);
}

void Checkpointing::bequeath() {
    if (checkpoint_) checkpoint_->bequeath();
}

void Checkpointing::writeForces(const state::Forces& forces) {
    if (!checkpoint_) return;
    protocol::Bytes entry;
    redundancy::writeForces(entry, forces);
    writeForces(entry);
}

void Checkpointing::writeForces(const protocol::Bytes& entry) {
    if (checkpoint_) checkpoint_->write(cores_.runners().size(), entry);
}

}  // namespace bumpless::controller
