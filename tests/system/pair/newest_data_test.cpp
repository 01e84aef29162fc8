// After a power cut, whichever unit comes first, the newest application and retained data are not destroyed.

#include <filesystem>

#include "monitor/client/online_change.h"
#include "monitor/client/pair_upkeep.h"
#include "runtime/core/state/retained.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/stations/pair_rig.h"

using namespace bumpless;
using namespace bumpless::test;
using protocol::UnitRole;

namespace {

/// One unit was away while the other got a new limit and a new total. Then the site lost its power.
struct Site : PairRig {
    Site() : PairRig(40) {
        run(program(100));
        storeTotal(1000, {active.name, standby.name});
        killUnit(standby);
        const change::Change planned = client::previewChange(client, program(80).image()).change;
        client.changeOnline(planned.file, planned.plan);
        storeTotal(5000, {active.name});
        killUnit(active);
    }

    Program program(int limit) const {
        return counterProgram(plant.address(), kCycleMs, "VAR RETAIN batches : INT; END_VAR VAR limit : INT; END_VAR",
                              "limit := " + std::to_string(limit) + ";");
    }

    void storeTotal(int total, const std::vector<std::string>& units) {
        variables.write("P.batches", std::to_string(total));
        for (const std::string& unit : units) {
            await("the total to be stored", [&] {
                const auto stored = state::RetainedData::decode(contentOf(folderOf(unit).latestRetained())).value();
                return !stored.values.empty() && stored.values[0].bytes[0] + 256 * stored.values[0].bytes[1] == total;
            });
        }
    }

    void blank(const std::string& unit) const {
        const unit::Folder folder = folderOf(unit);
        for (const std::string& file : {folder.application(), folder.latestRetained(), folder.durableRetained()})
            std::filesystem::remove(file);
    }

    QString runs() { return QString::fromStdString(variables.read("P.limit") + " " + variables.read("P.batches")); }
    QString status() const { return station.run({"status"}).out; }
};

}  // namespace

class NewestDataTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aUnitThatCannotKnowWaitsForItsPartner_data() {
        QTest::addColumn<bool>("blank");
        QTest::newRow("stale") << false;
        QTest::newRow("blank") << true;
    }
    void aUnitThatCannotKnowWaitsForItsPartner() {
        QFETCH(bool, blank);
        Site site;
        if (blank) site.blank(site.standby.name);
        const std::size_t signalsBefore = site.plant.count();
        site.powerUp(site.standby.name);
        // This is said only after the time for which any unit listens.
        EVENTUALLY(site.status().contains("Waiting up to"));
        QVERIFY(site.client.status().role == UnitRole::Standby);
        VERIFY_CONTAINS(site.status(), "'bumpless activate' starts without it");
        QVERIFY(site.plant.count() <= signalsBefore + 2);  // those that were on their way

        site.powerUp(site.active.name);
        site.settle();
        QCOMPARE(site.runs(), "80 5000");
        QVERIFY(client::keptAsideIn(site.client.units()).empty());
        VERIFY_RESULT(site.station.run({"activate"}), 1, "is active already");
    }

    void theUnitThatWasActiveDoesNotWait() {
        Site site;
        QVERIFY(!site.powerUp(site.active.name).pair->waitMs);
        site.awaitActive(site.active.name);
        QCOMPARE(site.runs(), "80 5000");
    }

    void newerDataIsKeptAsideUntilItIsTakenUp() {
        Site site;
        const std::string stale = site.standby.name, newer = site.active.name;
        site.powerUp(stale);
        VERIFY_RESULT(site.station.run({"activate"}), 0, QString("Unit %1 is active").arg(stale.c_str()));
        site.awaitActive(stale);
        QVERIFY(site.plant.awaitMore(3));
        const std::size_t first = site.plant.count();
        site.powerUp(newer);
        site.settle();
        QCOMPARE(site.active.name, stale);
        QCOMPARE(flawIn(site.plant.received(first), 0).c_str(), "");
        QCOMPARE(site.runs(), "100 1000");

        site.killUnit(site.standby);
        site.powerUp(newer);
        site.settle();
        VERIFY_CONTAINS(site.status(),
                        QString("newer data is kept aside as %1%2 (application ").arg(newer.c_str()).arg(1));
        QCOMPARE(client::keptAsideIn(site.client.units()).size(), 1U);
        const QStringList backUp{"backup", "-o", site.station.writeFile("site.backup", "")};
        VERIFY_RESULT(site.station.run(backUp), 0, "is not in the backup");
        VERIFY_RESULT(site.station.run(backUp), 1, "may have the newer data");
        VERIFY_RESULT(site.station.run({"kept", "take", "C7"}), 1, "nothing is kept aside as 'C7'");
        VERIFY_RESULT(site.station.run({"kept", "take"}), 0, "are replaced");
        site.settle();
        QCOMPARE(site.runs(), "80 5000");
        QVERIFY(!site.status().contains("Warning"));
    }

    void theWaitCanBeSetAndNewerDataDiscarded() {
        Site site;
        site.edit(site.standby.name, [](unit::Settings& settings) { settings.pair->partnerWaitMs = 2000; });
        site.powerUp(site.standby.name);
        site.awaitActive(site.standby.name);
        site.powerUp(site.active.name);
        site.settle();
        VERIFY_RESULT(site.station.run({"kept", "discard"}), 0, "Discarded");
        QCOMPARE(site.runs(), "100 1000");
        VERIFY_RESULT(site.station.run({"kept", "take"}), 1, "keeps anything aside");
        QVERIFY(std::filesystem::is_empty(site.folderOf(site.standby.name).keptAside()));
    }

    void aBlankUnitGivesWayEvenOnceItIsActive() {
        Site site;
        site.blank(site.standby.name);
        site.powerUp(site.standby.name);
        VERIFY_RESULT(site.station.run({"activate"}), 0, "has no application");
        site.powerUp(site.active.name);
        site.awaitActive(site.active.name);
        site.settle();
        QCOMPARE(site.runs(), "80 5000");
    }
};

int main(int argc, char** argv) { return runTest<NewestDataTest>(argc, argv); }
#include "newest_data_test.moc"
