#include "tests/runtime/core/redundancy/world.h"

#include <utility>

namespace bumpless::test {

using redundancy::Role;

World::World(std::uint64_t seed, redundancy::Timing timing, Nanos cycle)
    : random_(seed), timing_(timing), cycle_(cycle) {}

void World::after(Nanos wait, int unit, std::function<void()> happen) {
    events_.push({now_ + wait, ++serial_, unit, unit < 0 ? 0 : units_[unit].life, std::move(happen)});
}

void World::run(Nanos duration) {
    const Nanos end = now_ + duration;
    while (!events_.empty() && events_.top().time <= end) {
        Event event = std::move(const_cast<Event&>(events_.top()));
        events_.pop();
        now_ = event.time;
        if (event.unit >= 0) {
            const Unit& unit = units_[event.unit];
            if (!unit.node || unit.life != event.life) continue;
            if (unit.thawAt > now_) {  // its threads wake in any order
                after(unit.thawAt - now_ + upTo(weather.longestLateness), event.unit, std::move(event.happen));
                continue;
            }
        }
        event.happen();
    }
    now_ = end;
}

bool World::settle(Nanos limit) {
    for (const Nanos end = now_ + limit; now_ < end; run(timing_.period)) {
        const int leader = active();
        if (leader < 0 || !isUp(1 - leader) || units_[0].thawAt > now_ || units_[1].thawAt > now_) continue;
        const redundancy::Node &one = *units_[leader].node, &other = *units_[1 - leader].node;
        if (one.controlUntil() > clockOf(leader) && one.synchronized() && other.synchronized()) return true;
    }
    return false;
}

int World::active() const {
    for (const int unit : {0, 1}) {
        if (isUp(unit) && units_[unit].node->role() == Role::Active) return unit;
    }
    return -1;
}

bool World::leads(int unit, std::uint64_t reign) const {
    return units_[unit].node->role() == Role::Active && units_[unit].reign == reign;
}

void World::boot(int unit) {
    Unit& self = units_[unit];
    const bool cable = self.cable;
    self = {};
    self.cable = cable;
    self.life = ++serial_;
    self.clockOffset = 1 + upTo(1'000'000 * kMillisecond);
    self.node.emplace(unit == 0 ? "A" : "B", timing_, random_() | 1, clockOf(unit));
    self.node->facts.hasDevices = true;
    scheduleTick(unit);
    poll(unit);
}

void World::freeze(int unit, Nanos duration) { units_[unit].thawAt = std::max(units_[unit].thawAt, now_ + duration); }

void World::setCable(int unit, bool whole, Nanos lag) {
    units_[unit].cable = whole;
    linkedFrom_ = now_ + lag;
    after(lag, -1, [this] {
        if (!linked()) return;
        // What waited for the partner's address all this time arrives now.
        for (const int sender : {0, 1}) {
            for (const auto& beat : std::exchange(units_[sender].stuck, {})) units_[1 - sender].inbox.push_back(beat);
            after(delay(), 1 - sender, [=, this] { receive(1 - sender); });
        }
    });
}

void World::switchOver() {
    // As the runtime does, at a moment when the standby has every scan and the plant every output.
    for (int tries = 0; tries < 1000; ++tries, run(timing_.period / 4)) {
        const int unit = active();
        if (unit < 0) return;
        Unit& self = units_[unit];
        if (self.thawAt > now_ || !self.node->synchronized() || self.scanning || self.output) continue;
        if (plant.empty() || plant.back().count != self.count) continue;
        return act(unit, self.node->handOver(clockOf(unit)));
    }
}

void World::act(int unit, const redundancy::Actions& actions) {
    Unit& self = units_[unit];
    if (actions.send) transmit(unit, *actions.send);
    if (actions.probe) askPlant(unit);
    if (std::exchange(self.tenure, self.node->tenure()) != self.node->tenure()) followRole(unit);
    const redundancy::Heartbeat* partner = self.node->partner();
    if (!partner || partner->role != Role::Standby) self.node->facts.standbyCurrent = false;
    if (self.node->role() == Role::Active && partner && partner->role == Role::Standby) equalize(unit);
    sendOutput(unit);
    scheduleTick(unit);
}

void World::scheduleTick(int unit) {
    Unit& self = units_[unit];
    const auto due = static_cast<std::uint64_t>(self.node->nextTick());
    if (std::exchange(self.tick, due) == due) return;
    after(std::max<Nanos>(self.node->nextTick() - clockOf(unit), 0) + upTo(weather.longestLateness), unit, [=, this] {
        receive(unit);
        if (units_[unit].tick != due) return;
        units_[unit].tick = 0;
        act(unit, units_[unit].node->tick(clockOf(unit)));
    });
}

void World::transmit(int unit, const redundancy::Heartbeat& beat) {
    constexpr std::size_t kLongestQueue = 20;
    Unit& self = units_[unit];
    if (!linked()) {
        if (self.stuck.size() < kLongestQueue && self.life % 2 == 0) self.stuck.push_back(beat);
        return;
    }
    self.lostLast = (weather.bursts || !self.lostLast) && std::bernoulli_distribution(weather.loss)(random_);
    if (self.lostLast) return;
    after(delay(), -1, [=, this] {
        units_[1 - unit].inbox.push_back(beat);
        after(0, 1 - unit, [=, this] { receive(1 - unit); });
    });
}

void World::receive(int unit) {
    for (const auto& beat : std::exchange(units_[unit].inbox, {}))
        act(unit, units_[unit].node->hear(beat, clockOf(unit)));
}

void World::askPlant(int unit) {
    if (!units_[unit].cable) return;
    after(delay() + delay(), unit, [=, this, began = clockOf(unit)] {
        if (units_[unit].cable) act(unit, units_[unit].node->reached(began, clockOf(unit)));
    });
}

void World::poll(int unit) {
    askPlant(unit);
    after(cycle_, unit, [=, this] { poll(unit); });
}

void World::followRole(int unit) {
    Unit& self = units_[unit];
    self.reign = ++serial_;
    self.output.reset();
    self.scanning = self.equalizing = self.node->facts.standbyCurrent = false;
    if (self.node->role() != Role::Active) return;
    const bool tookOver =
        std::exchange(self.node->facts.hasState, true) && self.node->cause() != redundancy::Cause::Handover;
    if (tookOver) self.output = self.count;
    scheduleScan(unit);
}

void World::equalize(int unit) {
    Unit& self = units_[unit];
    if (self.node->facts.standbyCurrent || std::exchange(self.equalizing, true)) return;
    after(upTo(timing_.period), unit, [=, this, reign = self.reign] {
        Unit &own = units_[unit], &other = units_[1 - unit];
        if (!leads(unit, reign)) return;
        own.equalizing = false;
        if (!linked() || !other.node || other.thawAt > now_ || other.node->role() != Role::Standby) return;
        other.count = own.confirmed = own.count;
        own.standbyReign = other.reign;
        other.node->facts.hasState = own.node->facts.standbyCurrent = true;
    });
}

void World::scheduleScan(int unit) {
    after(cycle_ - now_ % cycle_, unit, [=, this, reign = units_[unit].reign] {
        if (leads(unit, reign)) scan(unit);
    });
}

void World::scan(int unit) {
    Unit& self = units_[unit];
    // The runtime waits out a short doubt about who has the plant, so that no scan overtakes an output.
    if (self.output && (self.node->holdsPlant() || self.cable)) return scheduleScan(unit);
    const std::uint64_t count = ++self.count, reign = self.reign;
    self.scanning = true;
    if (self.node->facts.standbyCurrent && linked() && units_[1 - unit].reign == self.standbyReign) {
        after(delay(), 1 - unit, [=, this, theirs = units_[1 - unit].reign] {
            if (units_[1 - unit].reign != theirs) return;
            units_[1 - unit].count = count;
            if (!linked()) return;
            after(delay(), -1, [=, this] {
                after(0, unit, [=, this] {
                    if (!leads(unit, reign)) return;
                    units_[unit].confirmed = count;
                    finishScan(unit, reign, 0);
                });
            });
        });
    }
    finishScan(unit, reign, timing_.count);
}

void World::finishScan(int unit, std::uint64_t reign, std::uint32_t periodsLeft) {
    Unit& self = units_[unit];
    if (!leads(unit, reign) || !self.scanning) return;
    if (self.node->facts.standbyCurrent && self.confirmed < self.count) {
        if (periodsLeft > 0) {
            return after(timing_.period, unit, [=, this, count = self.count] {
                if (units_[unit].count == count) finishScan(unit, reign, periodsLeft - 1);
            });
        }
        self.node->facts.standbyCurrent = false;
    }
    self.scanning = false;
    self.output = self.count;
    sendOutput(unit);
    scheduleScan(unit);
}

void World::sendOutput(int unit) {
    Unit& self = units_[unit];
    if (!self.output || clockOf(unit) >= self.node->controlUntil()) return;
    // A write into a cut cable fails, and the next one takes its place.
    if (!self.cable) return;
    const Signal signal{0, unit, self.reign, *std::exchange(self.output, {})};
    self.lastArrival = std::max(self.lastArrival, now_ + delay());  // one connection keeps its order
    after(self.lastArrival - now_, -1, [=, this] {
        plant.push_back(signal);
        plant.back().time = now_;
    });
}

}  // namespace bumpless::test
