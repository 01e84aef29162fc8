#pragma once

#include <array>
#include <functional>
#include <optional>
#include <queue>
#include <random>
#include <string>

#include "runtime/core/redundancy/node.h"

namespace bumpless::test {

/// Two units with the real state machine, their OT network and a plant, on a simulated clock. Each unit counts its
/// scans, passes the count to its standby and sends it to the plant, in the order that the runtime does.
class World {
public:
    struct Weather {
        double loss = 0;
        bool bursts = false;  ///< Whether two heartbeats in a row can be lost.
        Nanos longestDelay = 0, longestLateness = 0;
    };
    struct Signal {
        Nanos time = 0;
        int unit = 0;
        std::uint64_t reign = 0;  ///< Different, and higher, each time that any unit changes its role.
        std::uint64_t count = 0;
    };

    World(std::uint64_t seed, redundancy::Timing timing, Nanos cycle);

    Weather weather;
    std::vector<Signal> plant;

    Nanos now() const { return now_; }
    Nanos upTo(Nanos most) { return std::uniform_int_distribution<Nanos>(0, most)(random_); }
    void run(Nanos duration);
    /// Tells whether, within the limit, one unit came to control with the other as its synchronized standby.
    bool settle(Nanos limit);
    /// The first unit that is active, or -1.
    int active() const;

    void boot(int unit);
    void crash(int unit) { units_[unit].node.reset(); }
    bool isUp(int unit) const { return units_[unit].node.has_value(); }
    void freeze(int unit, Nanos duration);
    /// Once it is whole, the units may need `lag` longer to reach each other than to reach the plant.
    void setCable(int unit, bool whole, Nanos lag = 0);
    void switchOver();

private:
    struct Unit {
        std::optional<redundancy::Node> node;
        std::uint64_t life = 0, tenure = 0, reign = 0, tick = 0;
        Nanos clockOffset = 0, thawAt = 0, lastArrival = 0;
        bool cable = true, lostLast = false, scanning = false, equalizing = false;
        std::uint64_t count = 0, confirmed = 0, standbyReign = 0;
        std::optional<std::uint64_t> output;
        std::vector<redundancy::Heartbeat> inbox, stuck;
    };
    struct Event {
        Nanos time;
        std::uint64_t order;
        int unit;  // -1 for the network and the plant, which neither freeze nor crash
        std::uint64_t life;
        std::function<void()> happen;

        bool operator<(const Event& other) const { return std::tie(time, order) > std::tie(other.time, other.order); }
    };

    Nanos clockOf(int unit) const { return now_ + units_[unit].clockOffset; }
    Nanos delay() { return 1 + upTo(weather.longestDelay); }
    bool linked() const { return units_[0].cable && units_[1].cable && now_ >= linkedFrom_; }
    bool leads(int unit, std::uint64_t reign) const;
    void after(Nanos wait, int unit, std::function<void()> happen);
    void act(int unit, const redundancy::Actions& actions);
    void scheduleTick(int unit);
    void transmit(int unit, const redundancy::Heartbeat& beat);
    void receive(int unit);
    void askPlant(int unit);
    void poll(int unit);
    void followRole(int unit);
    void equalize(int unit);
    void scheduleScan(int unit);
    void scan(int unit);
    void finishScan(int unit, std::uint64_t reign, std::uint32_t periodsLeft);
    void sendOutput(int unit);

    std::mt19937_64 random_;
    const redundancy::Timing timing_;
    const Nanos cycle_;
    Nanos now_ = 0, linkedFrom_ = 0;
    std::uint64_t serial_ = 0;
    std::array<Unit, 2> units_;
    std::priority_queue<Event> events_;
};

}  // namespace bumpless::test
