#include "tests/runtime/core/redundancy/scenarios.h"

#include "tests/runtime/core/redundancy/world.h"

namespace bumpless::test {
namespace {

constexpr Nanos kCycle = 50 * kMillisecond;
constexpr Nanos kSettling = 5000 * kMillisecond;

redundancy::Timing timingOf(std::uint64_t seed) {
    if (seed % 10 == 1) return {5 * kMillisecond, 4};
    if (seed % 10 == 2) return {20 * kMillisecond, 3};
    return {};
}

/// Most failures are about as long as the silence that decides, where the races are.
Nanos duration(World& world, const redundancy::Timing& timing) {
    const Nanos choice = world.upTo(9);
    return world.upTo(choice < 6 ? 2 * timing.silence() : choice < 9 ? 3 * timing.patience() : 2 * timing.listening());
}

std::string flawIn(const std::vector<World::Signal>& series, Nanos longestWait) {
    for (std::size_t i = 1; i < series.size(); ++i) {
        const World::Signal &before = series[i - 1], &signal = series[i];
        const std::string at = " at " + std::to_string(signal.time / 1000) + " us";
        if (signal.reign < before.reign) return "two senders" + at;
        const bool repeats = signal.count == before.count && signal.reign != before.reign;
        if (signal.count != before.count + 1 && !repeats) {
            return "count " + std::to_string(signal.count) + " after " + std::to_string(before.count) + at;
        }
        if (signal.time - before.time > longestWait) {
            return "a wait of " + std::to_string((signal.time - before.time) / 1000) + " us" + at;
        }
    }
    return {};
}

}  // namespace

std::string playSingleFailures(std::uint64_t seed) {
    const redundancy::Timing timing = timingOf(seed);
    World world(seed, timing, kCycle);
    world.weather = {0.05 * double(world.upTo(3)), false, world.upTo(timing.period / 10),
                     world.upTo(timing.period / 10)};
    const int first = int(world.upTo(1));
    world.boot(first);
    world.run(world.upTo(1) * duration(world, timing));
    world.boot(1 - first);
    std::string story = "start";
    if (!world.settle(kSettling)) return story + ": no agreement";

    for (int round = 0; round < 3; ++round) {
        world.run(2 * kCycle + world.upTo(kCycle));
        if (!world.settle(kSettling) || world.plant.empty()) return story + ": the pair fell apart";
        world.plant.erase(world.plant.begin(), world.plant.end() - 1);
        const int leader = world.active(), unit = world.upTo(2) > 0 ? leader : 1 - leader;
        const Nanos length = duration(world, timing);
        story += ", at " + std::to_string(world.now() / 1000) + " us for " + std::to_string(length / 1000) +
                 (unit == leader ? " the active unit " : " the standby ");
        // A lost heartbeat can cost a period, and the model's scans wait for the next cycle.
        Nanos longestWait = 2 * kCycle + timing.silence() + 3 * timing.period;
        std::optional<int> keeper;
        switch (world.upTo(4)) {
        case 0:
            story += "crashes";
            world.crash(unit);
            world.run(length);
            world.boot(unit);
            keeper = 1 - unit;
            break;
        case 1:
            story += "freezes";
            world.freeze(unit, length);
            world.run(length);
            if (unit != leader) keeper = leader;
            break;
        case 2:
            story += "is cut off";
            world.setCable(unit, false);
            world.run(length);
            world.setCable(unit, true, length > 2 * timing.patience() ? world.upTo(1000 * kMillisecond) : 0);
            if (unit != leader || world.plant.back().unit != unit) keeper = 1 - unit;
            break;
        case 3:
            story += "stalls with the whole machine";
            for (const int each : {0, 1}) world.freeze(each, length);
            world.run(length);
            longestWait += length;
            keeper = leader;
            break;
        default:
            story += "switches over";
            world.switchOver();
            keeper = 1 - leader;
        }
        if (!world.settle(kSettling)) return story + ": the pair does not come back";
        world.run(2 * kCycle);
        if (const std::string flaw = flawIn(world.plant, longestWait); !flaw.empty()) return story + ": " + flaw;
        if (world.now() - world.plant.back().time > longestWait) return story + ": the plant hears nothing";
        if (keeper && world.active() != keeper) return story + ": the wrong unit is active";
    }
    return {};
}

std::string playChaos(std::uint64_t seed) {
    const redundancy::Timing timing = timingOf(seed);
    World world(seed, timing, kCycle);
    world.weather = {0.1 * double(world.upTo(6)), true, world.upTo(2 * timing.silence()), world.upTo(timing.period)};
    for (int step = 0; step < 12; ++step) {
        const int unit = int(world.upTo(1));
        switch (world.isUp(unit) ? world.upTo(4) : 0) {
        case 0: world.boot(unit); break;
        case 1: world.crash(unit); break;
        case 2: world.freeze(unit, duration(world, timing)); break;
        case 3: world.setCable(unit, world.upTo(1) == 1); break;
        default: world.switchOver();
        }
        world.run(duration(world, timing));
    }
    world.weather = {0, false, timing.period / 10, timing.period / 10};
    for (const int unit : {0, 1}) {
        world.setCable(unit, true);
        if (!world.isUp(unit)) world.boot(unit);
    }
    world.run(4 * timing.silence());  // for what is still on its way
    if (!world.settle(kSettling)) return "the pair does not come back";
    world.run(2 * kCycle);
    world.plant.clear();
    world.run(5 * kCycle);
    if (world.plant.size() < 4) return "the plant hears too little";
    return world.plant.front().reign != world.plant.back().reign ? "the roles change" : flawIn(world.plant, 2 * kCycle);
}

}  // namespace bumpless::test
