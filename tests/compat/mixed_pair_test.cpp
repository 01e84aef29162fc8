// A pair of one released unit and one current unit, as after a replacement, keeps its application.

#include <filesystem>

#include "monitor/client/pair_upkeep.h"
#include "runtime/linux/os/files.h"
#include "tests/compat/release.h"
#include "tests/support/checks.h"
#include "tests/support/stations/pair_rig.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

/// It has run, and both units are without power.
struct DarkPair : PairRig {
    DarkPair() : PairRig(40) {
        run(counterProgram(plant.address(), kCycleMs, "VAR RETAIN batches : INT; END_VAR"));
        killUnit(standby);
        killUnit(active);
    }
};

}  // namespace

class MixedPairTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aBlankUnitThatIsActiveGivesWay_data() {
        QTest::addColumn<bool>("blankIsReleased");
        QTest::newRow("released") << true;
        QTest::newRow("current") << false;
    }
    void aBlankUnitThatIsActiveGivesWay() {
        QFETCH(bool, blankIsReleased);
        DarkPair pair;
        const protocol::UnitStatus full = pair.active, blank = pair.standby;
        const unit::Folder folder = pair.folderOf(blank.name);
        for (const std::string& file : {folder.application(), folder.latestRetained(), folder.durableRetained()})
            std::filesystem::remove(file);
        pair.edit(blank.name, [](unit::Settings& settings) { settings.pair->partnerWaitMs = 0; });
        pair.powerUp(blank.name, (blankIsReleased ? released() : current()).programs);
        pair.awaitActive(blank.name);

        pair.powerUp(full.name, (blankIsReleased ? current() : released()).programs);
        pair.awaitActive(full.name);
        pair.settle();
        QCOMPARE(pair.standby.applicationId, full.applicationId);
        VERIFY_RESULT(pair.station.run({"status"}), 0, "The units run different system software");
    }

    void newerValuesAreKeptAsideFromAReleasedUnit() {
        DarkPair pair;
        const std::string newer = pair.active.name, stale = pair.standby.name;
        const protocol::UnitStatus alone = pair.powerUp(newer);
        pair.awaitActive(newer);
        for (int total = 1; total <= 10; ++total) {
            const auto before = os::readFile(pair.folderOf(newer).latestRetained());
            pair.variables.write("P.batches", std::to_string(total));
            EVENTUALLY(os::readFile(pair.folderOf(newer).latestRetained()) != before);
        }
        pair.killUnit(alone);
        pair.powerUp(stale, released().programs);
        pair.awaitActive(stale);
        pair.powerUp(newer);
        pair.settle();
        QCOMPARE(client::keptAsideIn(pair.client.units()).size(), 1U);
        VERIFY_RESULT(pair.station.run({"kept", "take"}), 1, "too old for this");
    }
};

int main(int argc, char** argv) { return runTest<MixedPairTest>(argc, argv); }
#include "mixed_pair_test.moc"
