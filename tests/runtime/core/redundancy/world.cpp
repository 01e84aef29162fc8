#include "tests/runtime/core/redundancy/world.h"

#include <bit>

namespace bumpless::test {
namespace {

constexpr Nanos kRetransmission = 200 * kMillisecond;
/// A written value is on a disk this much later, as the manual promises.
constexpr Nanos kStoringTime = 1000 * kMillisecond;

}  // namespace

World::World(std::uint64_t seed, redundancy::Timing chosen) : timing(chosen), random_(seed) {}

World::~World() = default;

void World::after(Nanos wait, int unit, std::function<void()> happen) {
    events_.push({now_ + wait, serial(), unit, unit < 0 ? 0 : units_[unit].life, std::move(happen)});
}

void World::run(Nanos duration) {
    const Nanos end = now_ + duration;
    while (!events_.empty() && events_.top().time <= end) {
        Event event = std::move(const_cast<Event&>(events_.top()));
        events_.pop();
        now_ = event.time;
        if (event.unit >= 0) {
            const Unit& unit = units_[event.unit];
            if (!unit.runtime || unit.life != event.life) continue;
            if (unit.thawAt > now_) {  // its threads wake in any order
                after(unit.thawAt - now_ + upTo(weather.longestLateness), event.unit, std::move(event.happen));
                continue;
            }
        }
        event.happen();
    }
    now_ = end;
}

bool World::runUntil(Nanos limit, const std::function<bool()>& condition) {
    for (const Nanos end = now_ + limit; now_ < end; run(timing.period / 2)) {
        if (condition()) return true;
    }
    return false;
}

bool World::isRedundant() const {
    const int leader = active();
    return leader >= 0 && runtime(1 - leader) && !isFrozen(0) && !isFrozen(1) && runtime(leader)->controls() &&
           runtime(0)->node().synchronized() && runtime(1)->node().synchronized();
}

int World::active() const {
    for (const int unit : {0, 1}) {
        if (runtime(unit) && runtime(unit)->isActive()) return unit;
    }
    return -1;
}

void World::boot(int unit, SimulatedSoftware software) {
    if (runtime(unit)) crash(unit);
    Unit& self = units_[unit];
    self.life = serial();
    self.clockOffset = 1000 * kMillisecond + upTo(1'000'000 * kMillisecond);
    self.heartbeats.clear();
    self.arrived.clear();
    self.runtime = std::make_unique<SimulatedRuntime>(*this, unit, random_() | 1, software);
}

void World::stop(int unit) {
    if (runtime(unit)) runtime(unit)->leave();
    crash(unit);
}

void World::crash(int unit) {
    if (runtime(unit)) runtime(unit)->hangUp();
    units_[unit].runtime.reset();
    units_[unit].thawAt = 0;
    disk(unit).durable = disk(unit).latest;
}

void World::cutPower(int unit) {
    Unit& self = units_[unit];
    self.runtime.reset();
    self.thawAt = 0;
    self.leaving.clear();
    self.stuck.clear();
    self.disk.latest = self.disk.durable;
    checkDisks();
}

void World::replace(int unit) {
    cutPower(unit);
    const Disk& other = disk(1 - unit);
    promised_ &= other.application | other.durable.values | other.keptAside;
    disk(unit) = {};
}

void World::checkDisks() {
    Marks stored = 0;
    for (const Unit& unit : units_) stored |= unit.disk.application | unit.disk.durable.values | unit.disk.keptAside;
    if (!loss.empty() || (promised_ & ~stored) == 0) return;
    loss = "download or write " + std::to_string(std::countr_zero(promised_ & ~stored)) + " is lost at " +
           std::to_string(now_ / 1000) + " us";
}

void World::freeze(int unit, Nanos duration) { units_[unit].thawAt = std::max(units_[unit].thawAt, now_ + duration); }

void World::setCable(int unit, bool whole, Nanos lag) {
    if (std::exchange(units_[unit].cable, whole) == whole) return;
    linkedFrom_ = now_ + lag;
    after(lag, -1, [this] {
        if (!linked()) return;
        // What waited for the partner's address all this time arrives now.
        for (const int sender : {0, 1}) {
            for (const auto& beat : std::exchange(units_[sender].stuck, {}))
                units_[1 - sender].heartbeats.push_back(beat);
            after(delay(), 1 - sender, [=, this] { runtime(1 - sender)->receiveHeartbeats(); });
        }
    });
}

bool World::switchOver(redundancy::Offer offer) {
    const int unit = active();
    return unit >= 0 && runUntil(20 * kCycle, [&] { return !isFrozen(unit) && runtime(unit)->handOver(offer); });
}

bool World::changeApplication(int unit) {
    if (!runtime(unit) || !runtime(unit)->beginChange(newMark())) return false;
    const Marks mark = Marks{1} << (marks_ - 1);
    runUntil(10'000 * kMillisecond, [&] { return !runtime(unit)->isChanging(); });
    promised_ |= disk(unit).application & mark;
    return (disk(unit).application & mark) != 0;
}

bool World::write(int unit) {
    const Marks mark = newMark();
    if (!runtime(unit) || !runtime(unit)->write(mark)) return false;
    after(kStoringTime, unit, [=, this] {
        promised_ |= mark;
        checkDisks();
    });
    return true;
}

void World::transmit(int unit, const redundancy::Heartbeat& beat) {
    constexpr std::size_t kLongestQueue = 20;
    Unit& self = units_[unit];
    if (!linked()) {
        if (self.stuck.size() < kLongestQueue && self.life % 2 == 0) self.stuck.push_back(beat);
        return;
    }
    self.lostLast = (weather.bursts || !self.lostLast) && std::bernoulli_distribution(weather.loss)(random_);
    if (self.lostLast || !runtime(1 - unit)) return;
    after(delay(), -1, [=, this] {
        if (!runtime(1 - unit)) return;
        units_[1 - unit].heartbeats.push_back(beat);
        if (!isFrozen(1 - unit)) return runtime(1 - unit)->receiveHeartbeats();
        after(0, 1 - unit, [=, this] { runtime(1 - unit)->receiveHeartbeats(); });
    });
}

void World::transmit(int unit, Segment segment) {
    units_[unit].leaving.push_back(std::move(segment));
    if (!std::exchange(units_[unit].carrying, true)) carry(unit, delay());
}

/// In order, and again after a while for as long as the way is cut.
void World::carry(int unit, Nanos wait) {
    after(wait, -1, [=, this] {
        Unit &from = units_[unit], &to = units_[1 - unit];
        if (!linked() && !from.leaving.empty()) return carry(unit, kRetransmission);
        from.carrying = false;
        for (Segment& segment : std::exchange(from.leaving, {})) to.arrived.push_back(std::move(segment));
        after(0, 1 - unit, [=, this] { runtime(1 - unit)->receiveSegments(); });
    });
}

void World::askDevice(int unit, std::size_t device) {
    const Nanos began = clockOf(unit);
    if (!reaches(unit, device))
        return after(kDeviceTimeout, unit, [=, this] { runtime(unit)->deviceIsSilent(device, began); });
    after(delay() + delay(), unit, [=, this] {
        if (reaches(unit, device)) runtime(unit)->deviceAnswered(device, began);
    });
}

bool World::signal(int unit, std::uint64_t reign, std::uint64_t count) {
    if (!reaches(unit, 0)) return false;
    Nanos& arrival = units_[unit].lastArrival;
    arrival = std::max(arrival, now_ + delay());  // one connection keeps its order
    after(arrival - now_, -1, [=, this] {
        const SimulatedRuntime* other = runtime(1 - unit);
        const bool otherSends = other && !plant.empty() && plant.back().reign == other->reign() && other->controls();
        if (otherSends && twoSenders.empty()) twoSenders = "two senders at " + std::to_string(now_ / 1000) + " us";
        plant.push_back({now_, unit, reign, count});
    });
    return true;
}

}  // namespace bumpless::test
