#include <fcntl.h>
#include <sched.h>
#include <unistd.h>

#include <QProcess>
#include <QTest>
#include <csignal>

#include "runtime/linux/unit/folder.h"
#include "tests/support/checks.h"
#include "tests/support/isolation.h"
#include "tests/support/paths.h"
#include "tests/support/stations/counter_rig.h"
#include "tests/support/stations/station_fixture.h"
#include "upgrade/procedure/procedure.h"

using namespace bumpless;
using namespace bumpless::test;
using protocol::UnitStatus;

namespace {

// The test's own namespace is the workstation and both switches. Nothing here can reach another network.
constexpr const char* kOt = "10.1.0.";
constexpr const char* kIt = "10.2.0.";
constexpr std::uint16_t kClientPort = 4840, kPairPort = 4841;
constexpr int kCycleMs = 20;
/// Slower than usual, so that a loaded machine which grants no real-time priority causes no takeover.
constexpr std::uint32_t kHeartbeatMs = 40;

void shell(const QString& script) { outputOf(runProgram("sh", {"-ec", "PATH=$PATH:/usr/sbin:/sbin; " + script})); }

/// A network namespace that lasts as long as this.
class Machine {
public:
    Machine(const QString& name, int number) : name_(name), number_(number) {
        keeper_.start("unshare", {"--net", "sh", "-c", "echo; exec cat"});
        if (!keeper_.waitForReadyRead()) throw std::runtime_error("cannot make a network namespace");
    }
    ~Machine() {
        keeper_.closeWriteChannel();
        keeper_.waitForFinished();
    }

    std::string address(const char* network) const { return network + std::to_string(number_); }
    std::vector<std::string> prefix() const { return {"nsenter", "-t", std::to_string(keeper_.processId()), "--net"}; }

    void plugInto(const QString& bridge, const char* network) const {
        shell(QString("ip link add %1%2 type veth peer name %1 netns %3; ip link set %1%2 master %1-switch up; "
                      "nsenter -t %3 --net sh -ec 'ip addr add %4/24 dev %1; ip link set %1 up; ip link set lo up'")
                  .arg(bridge, name_)
                  .arg(keeper_.processId())
                  .arg(address(network).c_str()));
    }

    /// A pulled cable takes the carrier with it. A fault beyond the next switch only swallows packets.
    void setCable(const QString& bridge, bool whole, bool pulled) const {
        const QString state = pulled ? (whole ? "up" : "down") : (whole ? "master " + bridge + "-switch" : "nomaster");
        shell("ip link set " + bridge + name_ + " " + state);
    }

private:
    QString name_;
    int number_;
    QProcess keeper_;
};

/// Two units on their own machines, set up as the manual says, and the plant on a third.
struct Site {
    Site() {
        shell(
            "for n in ot it; do ip link add $n-switch type bridge; ip link set $n-switch up; done; "
            "ip link set lo up; ip addr add " +
            QString(kIt) + "9/24 dev it-switch");
        field.plugInto("ot", kOt);
        plant.emplace(field.address(kOt) + ":502", field.prefix());
        const std::string folder = root.filePath("station").toStdString();
        if (runBumpless({"station", "create", folder.c_str(), "--kind", "pair"}).exitCode != 0) {
            throw std::runtime_error("cannot create the station");
        }
        std::string addresses;
        for (const int i : {0, 1}) {
            machines[i].plugInto("ot", kOt);
            machines[i].plugInto("it", kIt);
            const unit::Folder unit = folderOf(i);
            auto settings = unit::load<unit::Settings>(unit.settings()).value();
            settings.listen = {machines[i].address(kIt), kClientPort};
            settings.pair->listen = {machines[i].address(kOt), kPairPort};
            settings.pair->partner = {machines[1 - i].address(kOt), kPairPort};
            settings.pair->heartbeatMs = kHeartbeatMs;
            unit::save(unit.settings(), settings);
            powerUp(i);
            addresses += (i == 0 ? "" : ",") + settings.listen.hostName + ":" + std::to_string(kClientPort);
        }
        const auto credentials = unit::load<unit::Credentials>(unit::credentialsFile(folder)).value();
        target =
            client::Target::fromAddresses(addresses, credentials.user, credentials.password, credentials.fingerprint);
        client.emplace(target);
    }

    ~Site() {
        for (QProcess& boot : boots) boot.terminate();
        for (QProcess& boot : boots) boot.waitForFinished();
    }

    unit::Folder folderOf(int unit) const {
        return {root.filePath(unit == 0 ? "station/A" : "station/B").toStdString()};
    }

    void powerUp(int unit) {
        QStringList command;
        for (const std::string& word : machines[unit].prefix()) command << word.c_str();
        boots[unit].setStandardErrorFile(folderOf(unit).log().c_str());
        boots[unit].start(command[0],
                          command.mid(1) + QStringList{programPath("bumpless-boot"), folderOf(unit).path.c_str()});
    }

    const Machine& machineOf(const UnitStatus& unit) const { return machines[unit.name == "A" ? 0 : 1]; }

    /// The machines that the plant has heard from the `first` signal on, each once for as long as it went on.
    QStringList senders(std::size_t first) const {
        QStringList found;
        for (const plant::Signal& signal : plant->received(first)) {
            const QString machine = QString::fromStdString(signal.sender).section(':', 0, 0);
            if (found.isEmpty() || found.last() != machine) found << machine;
        }
        return found;
    }

    QTemporaryDir root;
    Machine machines[2] = {{"A", 1}, {"B", 2}}, field{"P", 3};
    std::optional<Plant> plant;
    QProcess boots[2];
    client::Target target;
    std::optional<client::Client> client;
};

bool isolated = false;

}  // namespace

class CablesTest : public QObject {
    Q_OBJECT

    std::optional<Site> site_;

private Q_SLOTS:
    void initTestCase() {
        if (!isolated) QSKIP("network namespaces are not allowed here");
        try {
            shell("ip link add probe type veth peer name probe2; ip link add probe3 type bridge");
        } catch (const std::runtime_error& error) {
            QSKIP(qPrintable(QString("this system makes no virtual cables and switches: ") + error.what()));
        }
        Site& site = site_.emplace();
        awaitRedundancy(*site.client);
        site.client->download(counterProgram(site.plant->address(), kCycleMs).image());
    }

    void aBlankSparePoweredBeforeItsCableGivesWay() {
        Site& site = *site_;
        const auto [active, standby] = awaitRedundancy(*site.client);
        QVERIFY(site.plant->awaitMore(3));
        const std::size_t first = site.plant->count();
        const int spare = standby.name == "A" ? 0 : 1;
        const unit::Folder folder = site.folderOf(spare);
        site.boots[spare].terminate();
        QVERIFY(site.boots[spare].waitForFinished());
        site.machines[spare].setCable("ot", false, true);
        for (const std::string& file : {folder.application(), folder.latestRetained(), folder.durableRetained()})
            QFile::remove(file.c_str());
        auto settings = unit::load<unit::Settings>(folder.settings()).value();
        settings.pair->partnerWaitMs = 0;
        unit::save(folder.settings(), settings);
        site.powerUp(spare);
        BECOMES(site.client->units().at(spare).role, protocol::UnitRole::Active);

        site.machines[spare].setCable("ot", true, true);
        const auto after = awaitRedundancy(*site.client);
        QCOMPARE(after.first.pid, active.pid);
        QCOMPARE(after.second.applicationId, active.applicationId);
        QCOMPARE(flawIn(site.plant->received(first), 0).c_str(), "");
    }

    void cleanupTestCase() { site_.reset(); }

    void aCutOtCableNeverGivesThePlantTwoSenders_data() {
        QTest::addColumn<bool>("ofActive");
        QTest::addColumn<bool>("pulled");
        QTest::addColumn<int>("scans");
        for (const bool ofActive : {true, false}) {
            for (const bool pulled : {true, false}) {
                for (const int scans : {2, 60}) {
                    QTest::addRow("%s, %s, %d scans", ofActive ? "active" : "standby", pulled ? "pulled" : "silent",
                                  scans)
                        << ofActive << pulled << scans;
                }
            }
        }
    }

    void aCutOtCableNeverGivesThePlantTwoSenders() {
        QFETCH(bool, ofActive);
        QFETCH(bool, pulled);
        QFETCH(int, scans);
        Site& site = *site_;
        const auto [active, standby] = awaitRedundancy(*site.client);
        QVERIFY(site.plant->awaitMore(3));
        const std::size_t first = site.plant->count() - 1;
        const UnitStatus &victim = ofActive ? active : standby, &keeper = ofActive ? standby : active;

        site.machineOf(victim).setCable("ot", false, pulled);
        await("the other unit to control alone", [&] {
            const UnitStatus status = site.client->status();
            return status.name == keeper.name && status.inControl() &&
                   status.pair->partnerRole == protocol::UnitRole::Down;
        });
        QVERIFY(site.plant->awaitMore(scans));
        site.machineOf(victim).setCable("ot", true, pulled);
        QCOMPARE(awaitRedundancy(*site.client).first.name, keeper.name);
        // The kernel may still hold an old write, until it has found the plant's address again.
        await("the victim to reach the plant",
              [&, before = requestsOf(victim)] { return requestsOf(victim) > before; });
        QVERIFY(site.plant->awaitMore(5));

        QStringList expected{site.machineOf(active).address(kOt).c_str()};
        if (ofActive) expected << site.machineOf(standby).address(kOt).c_str();
        QCOMPARE(site.senders(first), expected);
        QCOMPARE(flawIn(site.plant->received(first), ofActive ? 1 : 0).c_str(), "");
    }

    void aCutItNetworkChangesNothing() {
        Site& site = *site_;
        const auto [active, standby] = awaitRedundancy(*site.client);
        const std::size_t first = site.plant->count();
        site.machineOf(active).setCable("it", false, true);
        QCOMPARE(site.client->status().pair->partnerRole, protocol::UnitRole::Active);
        site.machineOf(standby).setCable("it", false, true);
        QVERIFY(site.plant->awaitMore(30));
        for (const Machine& machine : site.machines) machine.setCable("it", true, true);
        const UnitStatus after = awaitRedundancy(*site.client).first;
        QCOMPARE(after.name, active.name);
        QCOMPARE(site.senders(first), QStringList{site.machineOf(active).address(kOt).c_str()});
        QCOMPARE(flawIn(site.plant->received(first), 0).c_str(), "");
    }

    void anOtCableCutWhileAnUpgradeHasStoppedTheStandby_data() {
        QTest::addColumn<bool>("ofActive");
        QTest::newRow("active") << true;
        QTest::newRow("standby") << false;
    }

    void anOtCableCutWhileAnUpgradeHasStoppedTheStandby() {
        QFETCH(bool, ofActive);
        Site& site = *site_;
        const QString package = site.root.filePath("2.0.package");
        QCOMPARE(runBumpless({"package", programPath("bumpless-runtime"), "--version", "2.0", "--key",
                              site.root.filePath("station/signing.key"), "-o", package})
                     .exitCode,
                 0);
        const auto [active, standby] = awaitRedundancy(*site.client);
        const UnitStatus &victim = ofActive ? active : standby, &keeper = ofActive ? standby : active;
        upgrade::Procedure procedure(site.target);
        procedure.aimAt(upgrade::Goal::ofPackage(package.toStdString()));
        QVERIFY(procedure.perform(upgrade::Step::Confirm) && procedure.perform(upgrade::Step::StopStandby));
        const std::size_t first = site.plant->count();
        QVERIFY(site.plant->awaitMore(5));

        site.machineOf(victim).setCable("ot", false, false);
        await("the unit with a cable to be in control", [&] {
            const upgrade::UnitView* inControl = procedure.look().active();
            return inControl != nullptr && inControl->name == keeper.name;
        });
        QVERIFY(site.plant->awaitMore(10));
        site.machineOf(victim).setCable("ot", true, false);
        procedure.cancel();
        QCOMPARE(awaitRedundancy(*site.client).first.name, keeper.name);
        QCOMPARE(site.senders(first).size(), ofActive ? 2 : 1);
        QCOMPARE(flawIn(site.plant->received(first), ofActive ? 1 : 0).c_str(), "");
    }

private:
    std::uint64_t requestsOf(const UnitStatus& unit) {
        const UnitStatus now = site_->client->units().at(unit.name == "A" ? 0 : 1);
        return now.io.empty() ? 0 : now.io[0].requests;
    }
};

int main(int argc, char** argv) {
    isolated = isolate(CLONE_NEWNET);
    return runTest<CablesTest>(argc, argv);
}

#include "cables_test.moc"
