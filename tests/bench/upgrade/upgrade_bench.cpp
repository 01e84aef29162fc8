// Upgrades a pair and rolls it back, again and again, and says what the plant saw. Usage: upgrade [ROUNDS]

#include <QCoreApplication>
#include <algorithm>
#include <cstdio>

#include "runtime/linux/boot/api/signing.h"
#include "tests/support/stations/upgrade_rig.h"

using namespace bumpless;
using test::UpgradeRig;

namespace {

constexpr int kCycleMs = 50;

double millisecondsOf(std::int64_t nanoseconds) { return static_cast<double>(nanoseconds) / 1e6; }

void print(const char* what, std::vector<double> values) {
    std::ranges::sort(values);
    std::printf("%-58s median %6.2f  95%% %6.2f  most %6.2f  (%zu)\n", what, values.at(values.size() / 2),
                values[values.size() * 95 / 100], values.back(), values.size());
}

double carryOut(const UpgradeRig& rig, const QString& package, const std::string& executable) {
    upgrade::Procedure procedure(rig.station.target());
    procedure.aimAt(package.isEmpty() ? upgrade::Goal::ofRollback(procedure.look())
                                      : upgrade::Goal::ofPackage(package.toStdString()));
    while (const auto step = procedure.next()) procedure.perform(*step);
    if (rig.runningHashes() != std::vector(2, boot::sha256(executable)))
        throw std::runtime_error("another executable runs");
    return millisecondsOf(procedure.journal()->holdNs.value());
}

/// Tells whether no scan was lost.
bool measure(int rounds, const test::PlantSize* size) {
    const UpgradeRig rig(kCycleMs, test::programPath(""), size);
    rig.plant.awaitMore(5000 / kCycleMs);  // the loop's start is no part of it
    const std::size_t first = rig.plant.count();
    std::vector<double> holds;
    for (int round = 0; round < rounds; ++round) {
        const std::string version = "2." + std::to_string(round);
        holds.push_back(carryOut(rig, rig.package(version), UpgradeRig::runtimeBuild(version)));
        holds.push_back(carryOut(rig, {}, UpgradeRig::installedRuntime()));
    }
    const QString bumps = rig.bumpsSince(first);
    const std::vector<plant::Signal> series = rig.plant.received(first);
    std::array<std::vector<double>, 2> added, steps;  // of ordinary scans, and across handovers
    for (std::size_t i = 1; i < series.size(); ++i) {
        const plant::Signal &before = series[i - 1], &after = series[i];
        const bool handover = before.sender != after.sender;
        added[handover].push_back(millisecondsOf(after.timeNs - before.timeNs) - kCycleMs);
        steps[handover].push_back(
            std::abs(after.values.at(UpgradeRig::kLoopOutput) - before.values.at(UpgradeRig::kLoopOutput)) / 100.0);
    }
    std::printf("%d upgrades and %d rollbacks at a %d ms cycle\nAt the plant: %s\n", rounds, rounds, kCycleMs,
                plant::summarize(series, kCycleMs * 1'000'000LL).text().c_str());
    print("Interval less the cycle, across a handover, ms", added[1]);
    print("Interval less the cycle, other scans, ms", added[0]);
    print("Hold as the controller measures it, ms", holds);
    print("Change of the PID's output across a handover, % of range", steps[1]);
    print("Change of the PID's output, other scans, % of range", steps[0]);
    std::printf("Scans lost or repeated, or not in AUTO: %s\n", bumps.isEmpty() ? "none" : qPrintable(bumps));
    return bumps.isEmpty();
}

}  // namespace

int main(int argc, char** argv) try {
    const QCoreApplication application(argc, argv);
    const int rounds = argc > 1 ? std::stoi(argv[1]) : 50;
    const bool small = measure(rounds, nullptr);
    std::printf("\nWith 5,000 timers, 500 loops and 30 devices\n");
    const test::PlantSize size;
    return measure(rounds, &size) && small ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
