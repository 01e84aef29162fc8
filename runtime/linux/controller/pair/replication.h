#pragma once

#include <list>
#include <memory>

#include "runtime/core/redundancy/replicator.h"
#include "runtime/linux/controller/application/slot.h"
#include "runtime/linux/controller/pair/heartbeats.h"
#include "runtime/linux/controller/pair/kept_aside.h"
#include "runtime/linux/controller/pair/shadow.h"
#include "runtime/linux/partner/change_queue.h"
#include "runtime/linux/partner/partner_stream.h"

namespace bumpless::controller {

/// Runs a redundancy::Replicator over TCP, and loads and applies what it brings.
class Replication final : private redundancy::Replicator::Surroundings {
public:
    Replication(const unit::PairSettings& settings, os::Descriptor listener, ChangeQueue& queue, Slot& slot,
                KeptAside& keptAside, Events& events);

    // For the pair's real-time thread.

    /// Connects or accepts as the roles demand, and moves what there is to move.
    void serve(const Heartbeats::View& view);
    std::vector<pollfd> wanted();
    /// Applies what has already arrived, and takes up the new role. No core may be scanning.
    void assume(redundancy::Role role, redundancy::Cause cause);

    // For other threads.

    bool needsEqualizing();
    /// Has the standby load an application, and returns its generation. If that fails, the standby is dropped, to be
    /// equalized afresh. The caller holds Slot::changing.
    std::optional<redundancy::Generation> prepare(const Delivery& delivery, bool cold);
    /// On the standby: loads the application that has arrived, if one has.
    void loadArrived(const Heartbeats::View& view);
    /// When an active unit last connected to this one, or went on from its state.
    Nanos greetedAt() const { return greetedAt_; }
    /// Where the partner's boot program takes a checkpoint, as the partner last said; 0 if it has not.
    std::uint16_t partnerKeeperPort() const { return partnerKeeperPort_; }
    /// Sent and received so far.
    std::uint64_t bytesMoved() const { return bytesMoved_; }
    /// Why the standby refused the last application, if it did.
    Message refusal();
    void setNote(protocol::Bytes note);
    std::optional<protocol::Bytes> takeNote();
    Shadow& shadow() { return shadow_; }

    /// Called when there is work for a thread that may wait.
    std::function<void()> chore;

private:
    using Kind = redundancy::StreamKind;
    using Payload = std::span<const std::uint8_t>;

    void connect() override;
    void hangUp() override { stream_.reset(); }
    bool isIdle() const override { return stream_->idle(); }
    void send(Kind kind, Payload payload) override;
    bool apply(const redundancy::Changes& changes, std::optional<Nanos> clock) override;
    bool wantsShadow() const override { return shadow_.wanted(); }
    void hasNews() override;

    void accept(bool standby);
    void pump();
    bool handle(Kind kind, Payload payload);
    void protectOwnData(const redundancy::Preparation& preparation, const Loaded* incoming,
                        const Heartbeats::View& view);

    const std::string key_;
    const os::SocketAddress own_, partner_;
    const os::Descriptor listener_;
    ChangeQueue& queue_;
    Slot& slot_;
    KeptAside& keptAside_;
    Events& events_;
    Shadow shadow_;

    std::atomic<Nanos> greetedAt_ = 0;
    std::atomic<std::uint16_t> partnerKeeperPort_ = 0;
    std::atomic<std::uint64_t> bytesMoved_ = 0;
    os::Chime answered_;
    os::PriorityMutex mutex_;  // for the rest
    redundancy::Replicator replicator_{*this, queue_};
    redundancy::Role role_ = redundancy::Role::Starting;
    std::unique_ptr<PartnerStream> stream_;
    std::list<std::unique_ptr<PartnerStream>> strangers_;
    std::shared_ptr<Loaded> ready_;  // for the next generation; null for "no application"
    std::uint64_t readyFor_ = 0;     // the connection
    Message lastProblem_;
};

}  // namespace bumpless::controller
