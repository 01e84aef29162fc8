// Control is with the unit that gets its outputs to the plant.

#include "runtime/linux/boot/api/package.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/stations/device_gate.h"
#include "tests/support/stations/pair_rig.h"
#include "tests/support/stations/upgrade_rig.h"

using namespace bumpless;
using namespace bumpless::test;
using Path = DeviceGate::Path;

namespace {

struct GatedPair : PairRig {
    explicit GatedPair(const std::string& moreResources = {}) {
        Program program = counterProgram(gate.address(), kCycleMs);
        program.text.insert(program.text.find("END_CONFIGURATION"), moreResources);
        program.text += "PROGRAM Idle VAR n : INT; END_VAR n := n + 1; END_PROGRAM";
        run(program);
    }

    protocol::UnitStatus statusOf(const std::string& unit) const { return client::Client(only(unit)).status(); }

    void lose(const std::string& unit) {
        gate.set(unit, Path::Dead);
        await("the device to fail", [&] { return statusOf(unit).io.at(0).state == io::ConnectionState::Failed; });
    }

    CommandResult upgrade() const {
        const std::string runtime = UpgradeRig::runtimeBuild("9.0");
        const std::string key = contentOf(boot::signingKeyFile(station.folder().toStdString()));
        const QString package =
            station.writeFile("9.0.package", boot::makePackage(boot::describeExecutable(runtime, "9.0"), runtime, key));
        CommandResult result = station.run({"upgrade", package, "--yes"});
        // Qt Test cuts a long message short, and the cause is at its end.
        if (result.exitCode != 0) result.out = result.out.right(700);
        return result;
    }

    DeviceGate gate{plant.address(), station.folder().toStdString()};
};

/// The gate is an ordinary thread, and while it waits for a processor newer signals replace older ones.
bool neverGoesBack(const Plant& plant) {
    return std::ranges::is_sorted(plant.received(), {},
                                  [](const plant::Signal& signal) { return signal.values.at(0); });
}

}  // namespace

class LostDevicesTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void theUnitThatReachesMoreTakesThePlant() {
        GatedPair pair;
        const std::string old = pair.active.name;
        pair.lose(old);
        pair.awaitActive(pair.standby.name);
        pair.settle();
        QVERIFY(neverGoesBack(pair.plant));
        EVENTUALLY(pair.station.run({"status"}).out.contains("which reaches more devices: 1 against 0"));
    }

    void aDeviceThatNeitherReachesCausesNothing() {
        GatedPair pair;
        pair.gate.set(pair.standby.name, Path::Dead);
        pair.lose(pair.active.name);
        // Twice the scans after which it would have handed over.
        const long long enough = pair.variables.number("P.scans") + 3500 / PairRig::kCycleMs;
        EVENTUALLY(pair.variables.number("P.scans") > enough);
        for (const char* unit : {"A", "B"}) pair.gate.set(unit, Path::Open);
        QVERIFY(pair.plant.awaitMore(20));
        QCOMPARE(pair.client.status().cores.at(0).startKind, scan::StartKind::Cold);
    }

    void aSwitchoverToFewerDevicesNeedsForceAndThenHolds() {
        GatedPair pair;
        pair.lose(pair.standby.name);
        VERIFY_RESULT(pair.station.run({"switchover"}), 1, "reaches fewer devices than the active unit: 0 against 1");
        VERIFY_RESULT(pair.upgrade(), 1, "does not reach plant");
        QCOMPARE(pair.client.status().cores.at(0).startKind, scan::StartKind::Cold);

        VERIFY_RESULT(pair.station.run({"switchover", "--force"}), 0, "is active");
        const long long enough = pair.variables.number("P.scans") + 3000 / PairRig::kCycleMs;
        EVENTUALLY(pair.variables.number("P.scans") > enough);
        QCOMPARE(pair.client.status().name, pair.standby.name);
    }

    void controlGoesBackIfTheOutputsAreRefused() {
        GatedPair pair;
        pair.gate.set(pair.standby.name, Path::RefusesWrites);
        pair.client.switchOver();
        pair.awaitActive(pair.active.name);
        pair.settle();
        QVERIFY(neverGoesBack(pair.plant));
        EVENTUALLY(pair.station.run({"status"}).out.contains("outputs did not get to the plant"));
    }

    void anUpgradeWhoseOutputsAreRefusedIsTakenBack() {
        GatedPair pair;
        const protocol::UnitStatus before = pair.active;
        pair.gate.set(pair.standby.name, Path::RefusesWrites);
        VERIFY_RESULT(pair.upgrade(), 1, "the outputs of version 9.0 did not get to plant");
        pair.settle();
        QCOMPARE(pair.active.pid, before.pid);
        QCOMPARE(pair.standby.systemVersion, before.systemVersion);
        QVERIFY(neverGoesBack(pair.plant));
    }

    void aTaskThatRunsOnceAMinuteDoesNotBlockAnUpgrade() {
        GatedPair pair(
            "RESOURCE Slow ON PLC TASK Minute(INTERVAL := T#1m, PRIORITY := 1); PROGRAM S WITH Minute : Idle; "
            "END_RESOURCE ");
        VERIFY_RESULT(pair.upgrade(), 0, "were not compared: Slow.Minute");
        pair.settle();
        QCOMPARE(pair.active.systemVersion, "9.0");
        QVERIFY(neverGoesBack(pair.plant));
    }
};

int main(int argc, char** argv) { return runTest<LostDevicesTest>(argc, argv); }
#include "lost_devices_test.moc"
