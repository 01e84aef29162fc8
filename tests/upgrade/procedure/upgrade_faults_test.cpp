// What can go wrong at each step. Every case must end with a redundant pair on one version.

#include <QTest>

#include "runtime/linux/boot/api/signing.h"
#include "tests/support/checks.h"
#include "tests/support/paths.h"
#include "tests/support/stations/relay.h"
#include "tests/support/stations/upgrade_rig.h"
#include "tests/support/stations/upgrade_terminal.h"

using namespace bumpless;
using namespace bumpless::test;
using upgrade::Outcome;
using upgrade::Step;

class UpgradeFaultsTest : public QObject {
    Q_OBJECT

    std::optional<UpgradeRig> rig_;
    QString package_;
    std::size_t first_ = 0;

    static void addSteps() {
        QTest::addColumn<int>("step");
        for (int step = 1; step <= 6; ++step) QTest::addRow("step %d", step) << step;
    }

    void verifyPairRuns(const std::string& executable) {
        QVERIFY(!rig_->settle().openJournal());
        QCOMPARE(rig_->runningHashes(), std::vector(2, boot::sha256(executable)));
    }

    void verifyTheLatestStateGoesOn() {
        // The scan that was being sent may be missing, but the state is the latest: the counter never goes back.
        const std::vector<plant::Signal> series = rig_->plant.received(first_);
        for (std::size_t i = 1; i < series.size(); ++i) {
            const int rise = series[i].values.at(UpgradeRig::kCounter) - series[i - 1].values.at(UpgradeRig::kCounter);
            QVERIFY2(rise >= 0 && rise <= 2, qPrintable(QString::number(rise)));
        }
        first_ += series.size();
    }

    void succeed(const QStringList& command) {
        VERIFY_RESULT(rig_->station.run(command + QStringList{"--yes"}), 0, "");
    }

    /// As another workstation would. Odd and even steps take turns at going on and going back.
    void recover(bool resume) {
        const upgrade::StationView station = rig_->settle();
        if (resume && station.openJournal()) succeed({"upgrade", package_});
        if (rig_->look().openJournal() || rig_->look().active()->version() == "2.0") {
            if (resume) verifyPairRuns(UpgradeRig::runtimeBuild("2.0"));
            succeed({"rollback"});
        }
    }

    /// Does the steps up to that one, and `fault` as soon as that one reports progress.
    void failDuring(int step, const std::function<void(const upgrade::StationView&)>& fault) {
        bool armed = false;
        upgrade::StationView seen;
        upgrade::Procedure procedure(rig_->station.target(), {[&](const auto& station) { seen = station; },
                                                              [&](const Message&, double) {
                                                                  if (std::exchange(armed, false)) fault(seen);
                                                              }});
        procedure.aimAt(upgrade::Goal::ofPackage(package_.toStdString()));
        for (int done = 1; done < step; ++done) QVERIFY(procedure.perform(Step(done)));
        if (step > 4) QVERIFY(procedure.station().redundant());
        armed = true;
        try {
            procedure.perform(Step(step));
        } catch (const std::runtime_error& error) {
            qInfo("%s", error.what());
        }
        QVERIFY(!armed);
    }

private slots:
    void init() {
        if (!rig_) {
            rig_.emplace();
            package_ = rig_->package("2.0");
        }
        first_ = rig_->plant.count();
    }

    void cleanup() {
        if (!QTest::currentTestFailed()) verifyPairRuns(UpgradeRig::installedRuntime());
        const QString bumps = QTest::currentTestFailed() ? "" : rig_->bumpsSince(first_);
        if (QTest::currentTestFailed() || !bumps.isEmpty()) rig_.reset();
        QCOMPARE(bumps, "");
    }

    void cleanupTestCase() { rig_.reset(); }

    void cancel_data() { addSteps(); }
    void cancel() {
        QFETCH(int, step);
        const QString said = UpgradeTerminal(package_, rig_->station.folder(), step - 1).answer("n\ny\n");
        QVERIFY2(said.contains("the upgrade was cancelled"), qPrintable(said));
        QCOMPARE(said.contains("restarts with"), step >= 3);
        QCOMPARE(said.contains("Control goes back"), step == 6);
        if (step > 1) QCOMPARE(rig_->look().journal->outcome, Outcome::Cancelled);
    }

    void killedWorkstation_data() { addSteps(); }
    void killedWorkstation() {
        QFETCH(int, step);
        std::optional<UpgradeTerminal>(std::in_place, package_, rig_->station.folder(), step - 1).reset();
        QCOMPARE(rig_->settle().openJournal() != nullptr, step > 1);
        recover(step % 2 == 0);
    }

    void workstationGoneWithinAStep_data() { addSteps(); }
    void workstationGoneWithinAStep() {
        QFETCH(int, step);
        struct Crash {};  // unknown to the procedure, which so tidies nothing up
        QVERIFY_THROWS_EXCEPTION(Crash, failDuring(step, [](const auto&) { throw Crash(); }));
        recover(step % 2 == 1);
    }

    void killedStandby_data() { addSteps(); }
    void killedStandby() {
        QFETCH(int, step);
        failDuring(step, [this](const upgrade::StationView& station) { rig_->cutPower(station.standby()->name); });
        QCOMPARE(rig_->bumpsSince(first_), "");
        rig_->station.start();
        recover(step % 2 == 0);
    }

    void killedActiveUnit_data() { addSteps(); }
    void killedActiveUnit() {
        QFETCH(int, step);
        failDuring(step, [this](const upgrade::StationView& station) { rig_->cutPower(station.active()->name); });
        QVERIFY(rig_->plant.awaitMore(3));
        rig_->station.start();
        recover(step % 2 == 1);
        verifyTheLatestStateGoesOn();
    }

    void theActiveRuntimeAloneIsRestartedFromItsLastScan() {
        failDuring(3,
                   [this](const upgrade::StationView& station) { rig_->kill(station.active()->name, "runtime.lock"); });
        QVERIFY(rig_->plant.awaitMore(3));
        recover(false);
        verifyTheLatestStateGoesOn();
    }

    void theStandbyReturnsWhileTheUpgradeWaitsForTheUser() {
        upgrade::Procedure procedure(rig_->station.target());
        procedure.aimAt(upgrade::Goal::ofPackage(package_.toStdString()));
        QVERIFY(procedure.perform(Step::Confirm) && procedure.perform(Step::StopStandby));
        QVERIFY(rig_->plant.awaitMore(10));
        rig_->cutPower(procedure.look().active()->name);
        await("the standby is in control", [&] { return procedure.look().active() != nullptr; });
        QVERIFY(rig_->plant.awaitMore(3));
        QCOMPARE(procedure.station().active()->boot->current.sha256, boot::sha256(UpgradeRig::installedRuntime()));
        verifyTheLatestStateGoesOn();
        rig_->station.start();
        procedure.cancel();
    }

    void cutLink_data() { addSteps(); }
    void cutLink() {
        QFETCH(int, step);
        if (step == 1) {
            for (const char* unit : {"A", "B"}) rig_->setBootOptions(unit, "{\"claim_ms\": 2000}");
        }
        Relay cable(rig_->station.folder());
        const UpgradeTerminal terminal(package_, cable.folder(), step - 1);
        cable.cut();
        recover(step % 2 == 1);
    }
};

int main(int argc, char** argv) { return runTest<UpgradeFaultsTest>(argc, argv); }

#include "upgrade_faults_test.moc"
