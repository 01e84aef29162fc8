// What a standby costs: the link's use for a plant's program, and the time that it adds to a scan with much data.

#include <QCoreApplication>
#include <csignal>
#include <cstdio>

#include "tests/support/stations/pair_rig.h"
#include "tests/support/stations/plant_size.h"
#include "tests/support/waiting.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

constexpr int kCycleMs = 50, kScans = 200;

/// The mean time of the first core's scans, in ms, once the start is past.
double scanTime(client::Client& client, const Plant& plant) {
    const auto totalOf = [&](std::size_t scans) {
        plant.awaitMore(scans);
        const scan::Statistics all = client.status().cores.at(0).statistics;
        return std::pair(all.precycle.total + all.program.total + all.postcycle.total, all.program.count);
    };
    const auto before = totalOf(20), after = totalOf(kScans);
    return static_cast<double>(after.first - before.first) / static_cast<double>(after.second - before.second) /
           kMillisecond;
}

void measureAddedTime(const char* name, const std::string& statements) {
    const auto programFor = [&](const Plant& plant) {
        return counterProgram(plant.address(), kCycleMs, "VAR data : ARRAY[0..4999999] OF DINT; i : DINT; END_VAR",
                              statements);
    };
    const double alone = [&] {
        const Plant plant;
        const StationFixture station;
        client::Client client(station.target());
        client.download(programFor(plant).image());
        return scanTime(client, plant);
    }();
    PairRig pair(10);
    pair.run(programFor(pair.plant));
    const double paired = scanTime(pair.client, pair.plant);
    if (!pair.client.status().synchronized) throw std::runtime_error("the pair is not synchronized");
    std::printf("20 MB, 1 %% changing %-14s scan %.2f ms alone, %.2f ms in a pair: %.2f ms added\n", name, alone,
                paired, paired - alone);
    const std::size_t before = pair.plant.count();
    kill(pair.standby.pid, SIGKILL);
    await("the loss of the standby", [&] { return !pair.client.status().synchronized; });
    pair.settle();
    const Nanos wait = plant::summarize(pair.plant.received(before), kCycleMs * kMillisecond).longestNs;
    std::printf("  The plant's longest wait while a standby joins: %.1f ms\n", double(wait) / kMillisecond);
}

}  // namespace

int main(int argc, char** argv) try {
    const QCoreApplication application(argc, argv);
    {
        const PlantSize size;
        PairRig pair(10);
        pair.run(size.enlarge(counterProgram(pair.plant.address(), kCycleMs)));
        pair.plant.awaitMore(kScans);
        const protocol::UnitStatus active = pair.client.status();
        std::printf("5,000 timers, 500 loops, 30 devices: %.1f Mbit/s on the link, %lu and %lu overruns\n",
                    static_cast<double>(active.pair->linkBitsPerSecond.value()) / 1e6,
                    active.cores.at(0).statistics.overruns, active.cores.at(1).statistics.overruns);
    }
    measureAddedTime("in one piece:",
                     "FOR i := 0 TO 49999 DO data[(scans MOD 100) * 50000 + i] := scans * i; END_FOR;");
    measureAddedTime("evenly spread:", "FOR i := 0 TO 49999 DO data[i * 100] := scans * i; END_FOR;");
    return 0;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
