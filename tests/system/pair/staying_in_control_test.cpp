// What must neither stop control nor step it back.

#include <sched.h>
#include <unistd.h>

#include <QDir>
#include <csignal>

#include "app/local_station/driver.h"
#include "monitor/client/online_change.h"
#include "runtime/linux/os/sockets.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/stations/pair_rig.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

constexpr int kCycleMs = PairRig::kCycleMs;

int threadNamed(std::uint32_t process, const std::string& name) {
    const QDir threads(QString("/proc/%1/task").arg(process));
    for (const QString& thread : threads.entryList(QDir::Dirs | QDir::NoDotAndDotDot)) {
        if (os::readFile(threads.filePath(thread + "/comm").toStdString()) == name + "\n") return thread.toInt();
    }
    throw std::runtime_error("there is no thread " + name);
}

}  // namespace

class StayingInControlTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aFailureRightAfterAHandoverStepsNothingBack_data() {
        QTest::addColumn<bool>("switches");
        QTest::newRow("switchover") << true;
        QTest::newRow("online change") << false;
    }
    void aFailureRightAfterAHandoverStepsNothingBack() {
        QFETCH(bool, switches);
        PairRig pair;
        const auto program = [&](const std::string& more) {
            return counterProgram(pair.plant.address(), kCycleMs,
                                  "VAR " + more + " data : ARRAY[0..1999999] OF DINT; i : DINT; END_VAR",
                                  "IF scans = 1 THEN FOR i := 0 TO 1999999 DO data[i] := i * 77; END_FOR; END_IF;");
        };
        pair.run(program(""));
        if (switches) {
            pair.client.switchOver();
        } else {
            const change::Change planned = client::previewChange(pair.client, program("added : INT;").image()).change;
            pair.client.changeOnline(planned.file, planned.plan);
        }
        const auto &dying = switches ? pair.standby : pair.active, &survivor = switches ? pair.active : pair.standby;
        pair.killUnit(dying);
        pair.awaitActive(survivor.name);
        QVERIFY(pair.plant.awaitMore(3));
        QCOMPARE(flawIn(pair.plant.received(), 1).c_str(), "");
        QCOMPARE(pair.variables.number("P.data[1999999]"), 1999999 * 77);
    }

    void switchoversDoNotSendTheStateAgain() {
        PairRig pair;
        pair.run(counterProgram(pair.plant.address(), kCycleMs));
        pair.variables.force("P.held", "7");
        for (int round = 1; round <= 4; ++round) {
            pair.variables.write("P.setpoint", std::to_string(round));
            pair.client.switchOver();
            pair.settle();
            QCOMPARE(pair.variables.number("P.setpoint"), round);
            // To be given the state anew, it would have loaded the application again.
            QCOMPARE(pair.standby.io.at(0).accepted > 0U, true);
        }
        QCOMPARE(pair.variables.number("P.held"), 7);
        QCOMPARE(flawIn(pair.plant.received(), 0).c_str(), "");
    }

    void aPortThatIsTakenJustBeforeTheStartIsReplaced() {
        PairRig pair;
        pair.station.stop();
        const std::string folder = pair.station.folder().toStdString();
        station::processDriver().prepare(folder);
        const Address chosen = unit::load<unit::Settings>(pair.folderOf("A").settings()).value().pair->listen;
        const os::Descriptor other = os::SocketAddress(chosen).listen(SOCK_DGRAM);
        station::processDriver().start(folder, programPath("").toStdString());
        pair.run(counterProgram(pair.plant.address(), kCycleMs));
        QVERIFY(unit::load<unit::Settings>(pair.folderOf("A").settings()).value().pair->listen.port != chosen.port);
    }

    void statusShowsWhatTheLinkCarries() {
        PairRig pair;
        pair.run(counterProgram(pair.plant.address(), kCycleMs, "VAR t : ARRAY[1..5000] OF TON; i : DINT; END_VAR",
                                "FOR i := 1 TO 5000 DO t[i](IN := TRUE, PT := T#1h); END_FOR;"));
        const long long measured = pair.variables.number("P.scans") + 2500 / kCycleMs;
        EVENTUALLY(pair.variables.number("P.scans") > measured);
        const std::uint64_t bitsPerTimer =
            pair.client.status().pair->linkBitsPerSecond.value() / (5000 * 1000 / kCycleMs);
        QVERIFY2(bitsPerTimer >= 2 && bitsPerTimer <= 32, qPrintable(QString::number(bitsPerTimer)));
        VERIFY_RESULT(pair.station.run({"status"}), 0, "The link to the partner carries");
    }

    void anEventNamesWhyThePairIsNotSynchronized() {
        PairRig pair;
        pair.run(counterProgram(pair.plant.address(), kCycleMs));
        if (!pair.active.cores.at(0).realTime) QSKIP("it needs the right to real-time scheduling");
        // The standby's heartbeat goes on, but the thread that takes the state has no processor.
        const int mirror = threadNamed(pair.standby.pid, "mirror");
        QProcess tracer;
        tracer.start("strace",
                     {"-o", "/dev/null", "-e", "inject=recvfrom:delay_enter=400ms", "-p", QString::number(mirror)});
        const auto detach = qScopeGuard([&] { tracer.terminate(), tracer.waitForFinished(); });
        EVENTUALLY(pair.station.run({"status"})
                       .out.contains("Synchronization: unit " + QString(pair.standby.name.c_str()) +
                                     " did not confirm a scan within 300 ms"));
    }

    void aCoreThatOverrunsLeavesRoomForTheHeartbeat() {
        PairRig pair;
        pair.run(counterProgram(pair.plant.address(), 2, "VAR x : LREAL; i : DINT; heavy : BOOL; END_VAR",
                                "IF heavy THEN FOR i := 1 TO 10000000 DO x := x * 0.9999 + 0.1; END_FOR; END_IF;"));
        if (!pair.active.cores.at(0).realTime) QSKIP("it needs the right to real-time scheduling");
        const int core = threadNamed(pair.active.pid, "One");
        pair.variables.write("P.heavy", "TRUE");
        await("the core to yield", [&] { return sched_getscheduler(core) == SCHED_OTHER; });
        pair.variables.write("P.heavy", "FALSE");
        await("the core to have its priority again", [&] { return sched_getscheduler(core) == SCHED_FIFO; });
        QCOMPARE(pair.client.status().name, pair.active.name);
    }

    void anAbortEndsInATakeoverOrInSafeOutputs() {
        PairRig pair;
        pair.run(counterProgram(pair.plant.address(), kCycleMs));
        kill(pair.active.bootPid, SIGKILL);
        kill(pair.active.pid, SIGABRT);
        pair.awaitActive(pair.standby.name);
        QVERIFY(pair.plant.awaitMore(3));
        QCOMPARE(flawIn(pair.plant.received(), 1).c_str(), "");

        kill(pair.standby.bootPid, SIGKILL);
        kill(pair.standby.pid, SIGABRT);
        BECOMES(os::lockHolder(pair.folderOf(pair.standby.name).runtimeLock()), 0);
        BECOMES(pair.plant.received().back().values.at(0), 0);
    }

    void aUnitControlsWhileItCannotListenAndKeepsTrying() {
        const Plant plant;
        StationFixture station;
        client::Client(station.target()).download(counterProgram(plant.address(), kCycleMs).image());
        station.stop();
        std::optional occupant(os::SocketAddress({}).listen(SOCK_STREAM));
        const unit::Folder folder{station.folder().toStdString() + "/A"};
        auto settings = unit::load<unit::Settings>(folder.settings()).value();
        settings.listen.port = os::portOf(*occupant);
        unit::save(folder.settings(), settings);

        VERIFY_CONTAINS(failureOf([&] { station.start(); }), "runs, but no workstation can reach it: cannot listen on");
        QVERIFY(plant.awaitMore(10));
        occupant.reset();
        EVENTUALLY(station.run({"status"}).out.contains("One: running"));
        QCOMPARE(station.target().addresses.at(0).port, settings.listen.port);
    }

    void statusSaysWhenMemoryIsNotLocked() {
        const Plant plant;
        StationFixture station;
        client::Client(station.target()).download(counterProgram(plant.address(), kCycleMs).image());
        station.stop();
        QStringList command{"--memlock=0", programPath("bumpless"), "station", "start", station.folder()};
        if (geteuid() == 0) command = QStringList{command[0], "setpriv", "--bounding-set=-ipc_lock"} + command.mid(1);
        VERIFY_RESULT(runProgram("prlimit", command), 0, "started");
        VERIFY_RESULT(station.run({"status"}), 0, "Memory is not locked: the limit on locked memory is too low");
        QVERIFY(plant.awaitMore(3));
    }
};

int main(int argc, char** argv) { return runTest<StayingInControlTest>(argc, argv); }
#include "staying_in_control_test.moc"
