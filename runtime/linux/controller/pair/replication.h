#pragma once

#include <list>
#include <memory>

#include "runtime/core/message.h"
#include "runtime/linux/controller/application/slot.h"
#include "runtime/linux/controller/pair/heartbeats.h"
#include "runtime/linux/controller/pair/shadow.h"
#include "runtime/linux/partner/change_queue.h"
#include "runtime/linux/partner/partner_stream.h"

namespace bumpless::controller {

/// The stream from the active unit to the standby, at either end. It carries applications, which the standby loads and
/// calls a generation each, and then the change queue.
class Replication {
public:
    Replication(const unit::PairSettings& settings, os::Descriptor listener, ChangeQueue& queue, Slot& slot,
                Events& events);

    // For the pair's real-time thread.

    /// Connects or accepts as the roles demand, and moves what there is to move.
    void serve(const Heartbeats::View& view);
    /// Applies what has already arrived, and hangs up.
    void disconnect();
    std::vector<pollfd> wanted() const;

    // For other threads.

    /// On the active unit: whether a standby is connected that has not been given the state.
    bool needsEqualizing() const { return sending_ && !queue_.isOpen() && !queue_.hasFailed(); }
    /// Has the standby load an application, and returns its generation. If that fails, the standby is dropped, to be
    /// equalized afresh. The caller holds Slot::changing.
    std::optional<std::uint64_t> prepare(const Delivery& delivery, bool cold);
    /// On the standby: loads the application that has arrived, if one has.
    void loadArrived();
    /// When an active unit last connected to this one.
    Nanos greetedAt() const { return greetedAt_; }
    /// Where the partner's boot program takes a checkpoint, as the standby last said; 0 if it has not.
    std::uint16_t partnerKeeperPort() const { return partnerKeeperPort_; }
    /// The partner gets this now, and again whenever it connects, until there is another.
    void setNote(protocol::Bytes note);
    /// The partner's latest, if one has come since the last call.
    std::optional<protocol::Bytes> takeNote();
    Shadow& shadow() { return shadow_; }

    /// Called when there is work for a thread that may wait.
    std::function<void()> chore;

private:
    using Kind = PartnerStream::Kind;
    using Payload = std::span<const std::uint8_t>;
    struct Outgoing {
        Kind kind;
        protocol::Bytes payload;
    };
    struct Prepared {
        std::uint64_t generation = 0;
        Message problem;
        std::uint16_t keeperPort = 0;
    };
    friend void describe(auto& visit, Prepared& prepared) {
        visit(1, prepared.generation);
        visit(2, prepared.problem, 40);
        visit(3, prepared.keeperPort);
    }

    void accept(bool standby);
    void hangUp();
    void sendQueued();
    bool handle(Kind kind, Payload payload);
    bool applyChanges(Payload payload);

    const std::string key_;
    const os::SocketAddress own_, partner_;
    const os::Descriptor listener_;
    ChangeQueue& queue_;
    Slot& slot_;
    Events& events_;
    Shadow shadow_;

    // The real-time thread's own.
    std::unique_ptr<PartnerStream> stream_;
    std::list<std::unique_ptr<PartnerStream>> strangers_;
    std::uint64_t partnerIncarnation_ = 0;
    bool active_ = false, hasGeneration_ = false;
    Nanos connectAt_ = 0;
    protocol::Bytes parts_;
    ChangeQueue::Batch batch_;

    std::atomic<bool> sending_ = false;
    std::atomic<Nanos> greetedAt_ = 0;
    std::atomic<std::uint16_t> partnerKeeperPort_ = 0;
    std::atomic<std::uint64_t> connection_ = 0;  // changes with each hang-up
    os::Chime answered_;
    os::PriorityMutex mutex_;  // for the rest
    std::deque<Outgoing> queued_;
    std::uint64_t generation_ = 0;  // the last one sent, or the one that is ready
    std::optional<Prepared> answer_;
    std::optional<protocol::Bytes> arrived_;
    std::optional<std::shared_ptr<Loaded>> ready_;  // null for "no application"
    bool readyIsStale_ = false;
    Message lastProblem_;
    protocol::Bytes ownNote_;
    bool noteIsDue_ = false;
    std::optional<protocol::Bytes> partnersNote_;
};

}  // namespace bumpless::controller
