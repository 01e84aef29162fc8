#pragma once

#include <array>
#include <deque>
#include <functional>
#include <memory>
#include <queue>
#include <random>
#include <string>
#include <utility>

#include "tests/runtime/core/redundancy/simulated_runtime.h"

namespace bumpless::test {

/// Two units, their disks, their OT network and a plant, on a simulated clock.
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

    World(std::uint64_t seed, redundancy::Timing timing);
    ~World();

    const redundancy::Timing timing;
    Weather weather;
    std::vector<Signal> plant;
    /// Empty unless an application or a value that a unit had stored is on no disk any more.
    std::string loss;
    /// Empty unless the plant has heard a unit while its successor was still in control.
    std::string twoSenders;

    Nanos now() const { return now_; }
    Nanos upTo(Nanos most) { return std::uniform_int_distribution<Nanos>(0, most)(random_); }
    void run(Nanos duration);
    /// Tells whether the condition came true within the limit.
    bool runUntil(Nanos limit, const std::function<bool()>& condition);
    /// Whether one unit controls, with the other as its synchronized standby.
    bool isRedundant() const;
    /// The first unit that is active, or -1.
    int active() const;

    /// Null while it does not run.
    SimulatedRuntime* runtime(int unit) const { return units_[unit].runtime.get(); }
    Disk& disk(int unit) { return units_[unit].disk; }
    void boot(int unit, SimulatedSoftware software = {});
    /// The runtime ends in good order, is killed, or goes with its machine.
    void stop(int unit);
    void crash(int unit);
    void cutPower(int unit);
    /// A blank unit takes its place, and is not powered yet.
    void replace(int unit);
    void freeze(int unit, Nanos duration);
    bool isFrozen(int unit) const { return units_[unit].thawAt > now_; }
    /// Once it is whole, the units may need `lag` longer to reach each other than to reach the plant.
    void setCable(int unit, bool whole, Nanos lag = 0);
    bool hasCable(int unit) const { return units_[unit].cable; }
    /// The path from one unit to one device. The first device takes the control signals.
    void setPath(int unit, std::size_t device, bool whole) { units_[unit].paths[device] = whole; }

    // What users do. Each tells whether it was done.

    bool switchOver(redundancy::Offer offer = redundancy::Offer::Plain);
    /// A download if the unit has no application, and else an online change.
    bool changeApplication(int unit);
    bool write(int unit);

    // For the runtimes.

    std::uint64_t serial() { return ++serial_; }
    Nanos clockOf(int unit) const { return now_ + units_[unit].clockOffset; }
    /// It does not happen if the runtime ends first, and waits while the unit is frozen. -1 is nobody's.
    void after(Nanos wait, int unit, std::function<void()> happen);
    void transmit(int unit, const redundancy::Heartbeat& beat);
    std::vector<redundancy::Heartbeat> takeHeartbeats(int unit) { return std::exchange(units_[unit].heartbeats, {}); }
    void transmit(int unit, Segment segment);
    std::deque<Segment>& segments(int unit) { return units_[unit].arrived; }
    void askDevice(int unit, std::size_t device);
    /// False if it cannot get there.
    bool signal(int unit, std::uint64_t reign, std::uint64_t count);
    void checkDisks();

private:
    struct Unit {
        std::unique_ptr<SimulatedRuntime> runtime;
        Disk disk;
        std::uint64_t life = 0;
        Nanos clockOffset = 0, thawAt = 0, lastArrival = 0;
        bool cable = true, lostLast = false, carrying = false;
        std::array<bool, kDevices> paths{true, true};
        std::vector<redundancy::Heartbeat> heartbeats, stuck;
        std::deque<Segment> leaving, arrived;
    };
    struct Event {
        Nanos time;
        std::uint64_t order;
        int unit;
        std::uint64_t life;
        std::function<void()> happen;

        bool operator<(const Event& other) const { return std::tie(time, order) > std::tie(other.time, other.order); }
    };

    Nanos delay() { return 1 + upTo(weather.longestDelay); }
    bool linked() const { return units_[0].cable && units_[1].cable && now_ >= linkedFrom_; }
    bool reaches(int unit, std::size_t device) const { return units_[unit].cable && units_[unit].paths[device]; }
    void carry(int unit, Nanos wait);
    Marks newMark() { return Marks{1} << marks_++; }

    std::mt19937_64 random_;
    Nanos now_ = 0, linkedFrom_ = 0;
    std::uint64_t serial_ = 0;
    int marks_ = 0;
    Marks promised_ = 0;  // what must be on some disk
    std::array<Unit, 2> units_;
    std::priority_queue<Event> events_;
};

}  // namespace bumpless::test
