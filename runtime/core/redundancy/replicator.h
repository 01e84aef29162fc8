#pragma once

#include <deque>
#include <utility>

#include "runtime/core/redundancy/backlog.h"
#include "runtime/core/redundancy/changes.h"
#include "runtime/core/redundancy/node.h"
#include "runtime/core/redundancy/stream.h"

namespace bumpless::redundancy {

/// The stream from the active unit to the standby, at either end. It carries applications, which the standby loads and
/// calls a generation each, and then the backlog. At a switchover its ends trade places, so the unit that has handed
/// over is a synchronized standby at once. It has no clock, socket or thread; one thread at a time may call.
class Replicator {
public:
    using Payload = std::span<const std::uint8_t>;

    class Surroundings {
    public:
        /// Begins to connect. The partner's Hello follows, or lost().
        virtual void connect() = 0;
        virtual void hangUp() = 0;
        /// Whether the partner has greeted, and all that was sent has left.
        virtual bool isIdle() const = 0;
        virtual void send(StreamKind kind, Payload payload) = 0;
        /// Stores the active unit's changes; with a generation, in the application that was loaded for it.
        /// `clock` is the application's, where that is known. False drops the connection.
        virtual bool apply(const Changes& changes, std::optional<Nanos> clock) = 0;
        virtual bool wantsShadow() const = 0;
        /// There is an arrival, an answer, or a standby to equalize.
        virtual void hasNews() = 0;

    protected:
        ~Surroundings() = default;
    };

    /// The partner, as the heartbeats last showed it.
    struct Partner {
        std::optional<Role> role;  ///< None while it is silent.
        std::uint64_t incarnation = 0;
    };

    Replicator(Surroundings& surroundings, Backlog& backlog) : surroundings_(surroundings), backlog_(backlog) {}

    /// The unit has a new role. Call it while no core scans, after receiving all that has arrived. `epoch` is that of
    /// the application's clock. A unit that hands over calls it before it tells its partner.
    void assume(Role role, Cause cause, Nanos epoch);
    /// Connects or hangs up as the roles demand, and sends what is due. Call it after every other event.
    void serve(const Partner& partner, Nanos now);
    /// Whether serve() has more to send as soon as the connection is idle.
    bool hasMore() const { return sentOfPreparation_.has_value(); }
    /// On the standby: an active unit has connected, in place of any other.
    void accepted();
    /// False means that the connection is of no more use; call lost() then.
    bool receive(StreamKind kind, Payload payload);
    void lost();
    /// Changes whenever what was under way is void.
    std::uint64_t connection() const { return connection_; }

    // On the active unit.

    bool hasStandby() const { return sending_; }
    /// Whether a standby is connected that has not been given the state.
    bool needsEqualizing() const { return sending_ && !backlog_.isOpen() && !backlog_.hasFailed(); }
    std::uint64_t newGeneration() { return ++generation_; }
    /// Sends an encoded Preparation.
    void prepare(Bytes preparation);
    const std::optional<Prepared>& answer() const { return answer_; }
    /// The generation that the standby is ready for. Without one it is dropped, to be equalized afresh.
    /// `carried` says that an online change leads to it.
    std::optional<Generation> concludePreparing(bool carried);

    // On the standby.

    struct Arrival {
        Bytes preparation;
        bool overwrites = false;  ///< The unit is not following yet, so what it has stored may be its own.
    };
    std::optional<Arrival> takeArrival() { return std::exchange(arrival_, {}); }
    /// Answers an arrival of this connection.
    void loaded(Prepared answer);

    /// The partner gets this now, and again whenever it connects, until there is another.
    void setNote(Bytes note);
    /// The partner's latest, if one has come since the last call.
    std::optional<Bytes> takeNote() { return std::exchange(partnersNote_, {}); }

private:
    bool receiveAsActive(StreamKind kind, Payload payload);
    bool receiveAsStandby(StreamKind kind, Payload payload);
    bool applyBatch(Payload payload);
    void sendReplies();
    void sendDue(Nanos now);
    void hangUp();
    void forgetPreparing();

    Surroundings& surroundings_;
    Backlog& backlog_;
    Role role_ = Role::Starting;
    std::uint64_t partnerIncarnation_ = 0, connection_ = 0;
    bool connected_ = false, sending_ = false;
    bool following_ = false;  // this unit has a generation that the stream goes on with
    bool mutual_ = false;     // both ends trade places at a switchover
    bool yielded_ = false;    // this unit has handed over, and its partner has not resumed yet
    Nanos connectAt_ = 0;
    std::uint64_t generation_ = 0;  // the last one sent, or the one that is ready
    bool ready_ = false;
    Bytes preparation_;  // on its way, in either direction
    std::optional<std::size_t> sentOfPreparation_;
    std::optional<Prepared> answer_;
    std::optional<Arrival> arrival_;
    std::deque<std::pair<StreamKind, Bytes>> replies_;
    Batch batch_;
    Bytes ownNote_;
    bool noteIsDue_ = false;
    std::optional<Bytes> partnersNote_;
};

}  // namespace bumpless::redundancy
