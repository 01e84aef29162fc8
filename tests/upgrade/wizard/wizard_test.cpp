#include "upgrade/wizard/wizard.h"

#include <QFileDialog>
#include <QLabel>
#include <QPlainTextEdit>
#include <QPointer>

#include "monitor/views/session.h"
#include "monitor/views/trends/trend_canvas.h"
#include "runtime/linux/boot/api/signing.h"
#include "tests/app/studio/driver.h"
#include "tests/support/files.h"
#include "tests/support/stations/upgrade_rig.h"
#include "tests/support/waiting.h"
#include "tests/upgrade/wizard/pressing.h"
#include "upgrade/wizard/drawings.h"

using namespace bumpless;
using namespace bumpless::test;
using upgrade::Wizard;

namespace {

void pressAll(QWidget* parent, const QStringList& texts) {
    for (const QString& text : texts) press(parent, text);
}

void waitForTitle(const Wizard* wizard, const QString& part) {
    await(part, [&] { return wizard->currentPage()->title().contains(part); });
}

void waitForDrawing(Driver& user, const QString& part) {
    await(part, [&] { return user.visible<upgrade::PairDrawing>()->accessibleName().contains(part); });
}

void close(Wizard* wizard) {
    const QPointer<Wizard> watched(wizard);
    press(wizard, "Close");
    await("the wizard is gone", [&] { return watched.isNull(); });
}

void connectTo(Driver& user, const UpgradeRig& rig) {
    user.window->session().open(rig.station.target());
    await("it is online", [&] { return user.window->command("upgrade")->isEnabled(); });
}

const QStringList kAllSteps{"Run the checks", "Go to the steps", "Confirm",   "Stop unit",
                            "Load and start", "Equalize",        "Hand over", "Restart unit"};

}  // namespace

class WizardTest : public QObject {
    Q_OBJECT

private slots:
    void initTestCase() { QApplication::setDoubleClickInterval(50); }

    void upgradesAndRollsBack() {
        const UpgradeRig rig;
        Driver user;
        connectTo(user, rig);
        user.run("upgrade");
        auto* wizard = user.visible<Wizard>();
        QTest::keyClicks(wizard->findChild<QLineEdit*>("package"), rig.package("2.0"));
        await("the notes show as text",
              [&] { return user.visible<QPlainTextEdit>()->toPlainText().contains("<b>Notes</b>"); });
        pressAll(wizard, kAllSteps.first(4));
        waitForDrawing(user, "Control goes on, without redundancy");
        pressAll(wizard, kAllSteps.mid(4, 3));
        waitForTitle(wizard, "Step 6");
        QVERIFY(wizard->findChild<QLabel*>("activity")->text().contains("The hold was"));
        TrendWindow& trend = user.visible<TrendCanvas>()->timeWindow();
        await("the trend has the outputs and the handover", [&] {
            return trend.series().size() == 3 &&
                   trend.series()[0].samples.size() + trend.series()[0].intervals.size() > 5 &&
                   std::ranges::count(trend.marks(), trends::Mark::Kind::Gap, &trends::Mark::kind) <
                       std::ssize(trend.marks());
        });
        press(wizard, kAllSteps.last());
        waitForTitle(wizard, "Both units run version 2.0");
        QCOMPARE(rig.runningHashes(), std::vector(2, boot::sha256(UpgradeRig::runtimeBuild("2.0"))));

        press(wizard, "Save report");
        auto* saver = user.visible<QFileDialog>();
        saver->findChild<QLineEdit*>("fileNameEdit")->setText(user.path("report.txt").c_str());
        press(saver, "Save");
        QVERIFY(contentOf(user.path("report.txt")).starts_with("System software upgrade: completed"));
        close(wizard);

        user.run("upgrade");
        wizard = user.visible<Wizard>();
        press(wizard, "Roll back to version");
        pressAll(wizard, kAllSteps);
        waitForTitle(wizard, "Both units run version");
        QCOMPARE(rig.runningHashes(), std::vector(2, boot::sha256(UpgradeRig::installedRuntime())));
        QCOMPARE(rig.bumpsSince(0), "");
        close(wizard);

        user.run("upgradeHistory");
        const auto* history = user.visible<QDialog>()->findChild<QTreeWidget*>();
        QCOMPARE(history->topLevelItemCount(), 2);
        QCOMPARE(history->topLevelItem(0)->text(1) + " " + history->topLevelItem(0)->text(4), "rollback completed");
    }

    void anotherWorkstationResumesOrRollsBack() {
        const UpgradeRig rig;
        const QString package = rig.package("2.0");
        const auto leaveAfter = [&](upgrade::Step last) {
            upgrade::Procedure crashing(rig.station.target());
            crashing.aimAt(upgrade::Goal::ofPackage(package.toStdString()));
            while (crashing.look().openJournal() == nullptr || crashing.next() <= last)
                crashing.perform(*crashing.next());
        };
        for (const bool resumes : {false, true}) {
            leaveAfter(upgrade::Step::HandOver);
            rig.settle();
            Driver user;
            connectTo(user, rig);
            auto* wizard = user.visible<Wizard>();
            pressAll(wizard, resumes ? QStringList{"Resume it", "Run the checks", "Go to the steps", "Restart unit"}
                                     : QStringList{"Roll it back", "Go back now"});
            waitForTitle(wizard, resumes ? "Both units run version 2.0" : "both units are back on version");
        }
        QCOMPARE(rig.bumpsSince(0), "");
    }

    void aRehearsalBlocksOnAFailedCheckAndCanBeCancelled() {
        Driver user;
        user.run("rehearseUpgrade");
        auto* wizard = user.visible<Wizard>();
        auto* file = wizard->findChild<QLineEdit*>("package");
        QTest::keyClicks(file, "x");
        press(wizard, "Run the checks");
        QCOMPARE(wizard->findChildren<QLabel*>("result").at(5)->text(), "failed");
        QVERIFY(!wizard->button(QWizard::NextButton)->isEnabled());
        QVERIFY(wizard->focusWidget() != wizard->button(QWizard::CancelButton));
        press(wizard, "< Back");
        QTest::keyClick(file, Qt::Key_Backspace);

        pressAll(wizard, kAllSteps.first(7));
        waitForTitle(wizard, "Step 6");
        press(wizard, "Cancel");
        auto* question = user.visible<QMessageBox>();
        QVERIFY(question->informativeText().contains("Control goes back to unit"));
        press(question, "Go back to");
        waitForTitle(wizard, "The upgrade is cancelled");
        waitForDrawing(user, "The pair is redundant");
    }
};

QTEST_MAIN(WizardTest)
#include "wizard_test.moc"
