#pragma once

#include "runtime/linux/controller/pair/keeper_stream.h"
#include "runtime/linux/controller/pair/narrator.h"

namespace bumpless::controller {

/// What a unit of a pair needs before it loads an application. Throws std::runtime_error if its ports are taken.
struct PairPorts {
    explicit PairPorts(const unit::Settings& settings);
    PairLink link() { return {&heartbeats, &queue, &keeperQueue}; }

    Heartbeats heartbeats;
    ChangeQueue queue, keeperQueue;
    os::Descriptor listener;
};

/// Makes a unit act the role that its heartbeats decide on. Any thread may call; a bad request throws Refusal.
class Pair {
public:
    /// A unit on trial does not become active until a shadow run has passed.
    Pair(const unit::Settings& settings, PairPorts& ports, Slot& slot, Events& events, bool onTrial);
    /// Hands over to a synchronized standby, or else stops the application.
    ~Pair();

    bool isActive() const { return active_; }
    void report(protocol::UnitStatus& status);

    /// Keeps the role from changing while the result lives. Throws unless this unit is active.
    std::unique_lock<os::PriorityMutex> stayActive();
    /// Has the standby, if there is one, load the next application, and returns its generation there.
    std::optional<redundancy::Generation> prepare(const Loaded& next);
    /// Puts the application that has just taken the lead into the slot, and sends the standby its state.
    void install(std::shared_ptr<Loaded> next, const Hold& hold, std::optional<redundancy::Generation> generation);
    KeptAside& keptAside() { return keptAside_; }
    Replication& replication() { return replication_; }
    void awaitStandby() { queue_.await(); }

    /// The caller holds Slot::changing.
    protocol::Handover switchOver(redundancy::Offer offer);
    /// Ends the wait for the partner.
    void activate();
    protocol::ShadowRun runInShadow(std::uint32_t scans);

private:
    void loop();
    void assumeRole(const Heartbeats::View& view);
    void doChores();
    void equalize();
    void followDevices(const Heartbeats::View& view);
    void requireFitStandby(redundancy::Offer offer);
    void guardUpgrade();

    Heartbeats& heartbeats_;
    ChangeQueue &queue_, &keeperQueue_;
    Slot& slot_;
    Events& events_;
    KeptAside keptAside_;
    Replication replication_;
    Narrator narrator_;
    KeeperStream keeper_;
    os::PriorityMutex role_;
    std::atomic<bool> active_ = false, quit_ = false;
    os::Chime changed_;
    Nanos equalizeAt_ = 0, handOverAt_ = 0, guardAt_ = 0;
    std::optional<os::Periodic> chores_;
    std::thread thread_;
};

}  // namespace bumpless::controller
