// Replacing a unit, deciding for a pair and rebuilding a station, in the workstation.

#include <QFileDialog>
#include <QLabel>
#include <filesystem>

#include "monitor/client/pair_upkeep.h"
#include "monitor/views/session.h"
#include "tests/app/studio/driver.h"
#include "tests/support/checks.h"
#include "tests/support/stations/pair_rig.h"
#include "tests/support/stations/upgrade_rig.h"
#include "tests/upgrade/wizard/pressing.h"
#include "upgrade/wizard/replace_wizard.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

void choose(Driver& user, const char* command) {
    await(command, [&] { return user.window->command(command)->isEnabled(); });
    user.run(command);
}

void awaitText(QWidget* parent, const char* label, const QString& part) {
    await(part, [&] {
        return std::ranges::any_of(parent->findChildren<QLabel*>(label), [&](const QLabel* each) {
            return each->isVisible() && each->text().contains(part);
        });
    });
}

void chooseFile(Driver& user, const QString& path, const QString& button) {
    auto* dialog = user.visible<QFileDialog>();
    dialog->findChild<QLineEdit*>("fileNameEdit")->setText(path);
    press(dialog, button);
}

}  // namespace

class UpkeepTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void replacesTheActiveUnitWithASpareOfAnotherVersion() {
        UpgradeRig rig;
        VERIFY_RESULT(rig.station.run({"upgrade", rig.package("2.0"), "--yes"}), 0, "2.0");
        const std::string old = rig.settle().active()->name;
        const std::string place = rig.station.folder().toStdString() + "/" + old;
        Driver user;
        user.window->session().open(rig.station.target());
        choose(user, "station");
        choose(user, "replaceUnit");
        auto* wizard = user.visible<upgrade::ReplaceWizard>();
        press(wizard, "Hand over");
        awaitText(wizard, "guidance", QString("Unit %1 will be replaced").arg(old.c_str()));
        press(wizard, "Next");

        auto* folder = wizard->findChild<QLineEdit*>("spareFolder");
        folder->setText(place.c_str());
        press(wizard, "Write the folder");
        awaitText(wizard, "outcome", "holds other files");
        folder->setText((place + "-spare").c_str());
        press(wizard, "Write the folder");
        awaitText(wizard, "outcome", "They hold keys");
        press(wizard, "Next");

        VERIFY_RESULT(rig.station.run({"switchover"}), 0, "is active");
        awaitText(wizard, "outcome", "is in control now. Do not switch it off");
        rig.settle();
        VERIFY_RESULT(rig.station.run({"switchover"}), 0, "is active");
        awaitText(wizard, "guidance", QString("Switch unit %1 off").arg(old.c_str()));
        rig.cutPower(old);
        awaitText(wizard, "outcome", "Waiting for unit");
        QVERIFY(!wizard->button(QWizard::NextButton)->isEnabled());
        std::filesystem::remove_all(place);
        std::filesystem::rename(place + "-spare", place);
        rig.station.start();
        awaitText(user.window.get(), "stationWarnings", "The units run different system software");
        press(wizard, "Next");
        press(wizard, "Load version 2.0");
        press(wizard, "Next");
        awaitText(wizard, "guidance", "is a synchronized standby, and both units run version 2.0");

        const upgrade::StationView station = rig.settle();
        QCOMPARE(station.standby()->name, old);
        QCOMPARE(rig.runningHashes()[0], rig.runningHashes()[1]);
        QCOMPARE(rig.bumpsSince(0), "");
    }

    void startsAWaitingUnitAndTakesUpWhatIsKeptAside() {
        PairRig pair(40);
        const auto program = [&](const std::string& limit) {
            return counterProgram(pair.plant.address(), PairRig::kCycleMs, "VAR limit : INT := " + limit + "; END_VAR");
        };
        pair.run(program("100"));
        const std::string stale = pair.standby.name, newer = pair.active.name;
        pair.killUnit(pair.standby);
        pair.client.download(program("80").image());
        pair.killUnit(pair.active);
        pair.powerUp(stale);

        Driver user;
        user.window->session().open(pair.station.target());
        choose(user, "station");
        awaitText(user.window.get(), "stationWarnings", "more for its partner");
        choose(user, "activate");
        press(user.visible<QMessageBox>(), "Start without the partner");
        pair.awaitActive(stale);
        QVERIFY(pair.plant.awaitMore(3));
        pair.powerUp(newer);
        awaitText(user.window.get(), "stationWarnings", "keeps newer data aside");
        QCOMPARE(pair.variables.read("P.limit"), "100");
        choose(user, "takeKept");
        press(user.visible<QDialog>(), "Start from it");
        EVENTUALLY(client::keptAsideIn(pair.client.units()).empty());
        QCOMPARE(pair.variables.read("P.limit"), "80");
    }

    void backsUpAndRecovers() {
        const Plant plant;
        StationFixture lost;
        client::Client(lost.target()).download(counterProgram(plant.address(), PairRig::kCycleMs).image());
        Driver user;
        const QString file = user.path("north.backup").c_str();
        user.window->session().open(lost.target());
        choose(user, "backup");
        QVERIFY(!user.window->command("recover")->isEnabled());
        chooseFile(user, file, "Save");
        EVENTUALLY(QFile::exists(file));
        const protocol::ApplicationId application = user.window->session().status().applicationId;
        lost.stop();

        const StationFixture blank;
        user.window->session().open(blank.target());
        choose(user, "recover");
        chooseFile(user, file, "Open");
        press(user.visible<QMessageBox>(), "Recover");
        BECOMES(user.window->session().status().applicationId, application);
    }
};

int main(int argc, char** argv) { return runTest<UpkeepTest, QApplication>(argc, argv); }
#include "upkeep_test.moc"
