#include <QCheckBox>
#include <QComboBox>
#include <QLabel>
#include <QSpinBox>
#include <numeric>

#include "app/local_station/station.h"
#include "app/studio/project/project_files.h"
#include "app/studio/stations/board_panel.h"
#include "app/studio/stations/delay_view.h"
#include "app/studio/stations/station_list.h"
#include "app/studio/stations/target_kinds.h"
#include "monitor/views/trends/delay_histogram.h"
#include "tests/app/studio/steps.h"
#include "tests/support/files.h"
#include "tests/support/stations/counter_rig.h"
#include "tests/support/waiting.h"
#include "tests/system/mcu/cable.h"

using namespace bumpless;
using namespace bumpless::test;
using station::Kind;

namespace {

constexpr int kBootMs = 240'000;

/// Stops its station, which would outlive the window.
struct Maintainer : Driver {
    using Driver::Driver;
    ~Maintainer() {
        window.reset();
        if (station::isRunning(folder().toStdString())) station::stop(folder().toStdString());
    }

    QString folder() const { return path("Boiler house").c_str(); }

    QString lackOf(Kind kind) {
        run("targets");
        await("the survey", [&] { return window->targets().missing(kind).has_value(); });
        return *window->targets().missing(kind);
    }

    QDialog* fillNewStation(Kind kind, bool start) {
        run("newStation");
        auto* form = visible<QDialog>();
        const auto fields = form->findChildren<QLineEdit*>();
        QTest::keyClicks(fields.at(0), "Boiler house");
        fields.at(1)->setText(path("").c_str());
        form->findChild<QComboBox*>()->setCurrentText(titleOf(kind));
        form->findChild<QCheckBox*>()->setChecked(start);
        return form;
    }

    void create(Kind kind, bool start = true) {
        press(fillNewStation(kind, start), "Create station");
        waitForState(start ? "Connected" : "Stopped");
    }

    QTreeWidgetItem* row(const QString& name = "Boiler house") {
        run("targets");
        return visible<StationList>()->findChild<QTreeWidget*>()->findItems(name, Qt::MatchExactly).value(0);
    }

    void waitForState(const QString& state, const QString& name = "Boiler house") {
        await(name + " is listed", [&] { return row(name) != nullptr; });
        QTreeWidgetItem* item = row(name);
        item->treeWidget()->setCurrentItem(item);
        await(state, [&] { return item->text(StationList::State) == state; }, kBootMs);
    }

    void act(const QString& button) { press(visible<StationList>(), button); }

    void download() {
        run("download");
        press(visible<QMessageBox>(), "Download");
        waitForStrip(*this, "Matches the project");
    }
};

}  // namespace

class TargetsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void runsThePulseCounter_data() {
        QTest::addColumn<QString>("kind");
        for (const auto& info : station::kKinds) QTest::newRow(info.name.data()) << info.name.data();
    }

    void runsThePulseCounter() {
        QFETCH(QString, kind);
        const station::KindInfo& info = *station::findKind(kind.toStdString());
        Maintainer user;
        if (const QString lack = user.lackOf(info.kind); !lack.isEmpty()) QSKIP(qPrintable(lack));
        user.create(info.kind);
        QVERIFY(station::kindOf(user.folder().toStdString()) == info.kind);
        QCOMPARE(user.row()->text(StationList::Kind), titleOf(info.kind));
        if (kind.startsWith("vm")) QVERIFY(textOf(user.visible<StationList>()).contains("KVM"));
        await("each unit", [&] { return user.window->session().units().size() == info.units; });

        // The connection was made before there was a project.
        user.window->openProject(exampleFolder("pulse-counter"));
        user.download();
        waitForStrip(user, "Boiler house");
        waitForValue(user, "Core2.CNT", "0");
        setValue(user, "Write", "IN1", "TRUE");
        waitForValue(user, "Core2.CNT", "1");

        user.waitForState("Connected");
        user.act("Stop station…");
        Driver::press(user.visible<QMessageBox>(), "Stop station");
        user.waitForState("Stopped");
        QVERIFY(!station::isRunning(user.folder().toStdString()));
        waitForStrip(user, "Offline");
    }

    void reachesABoardOnASerialPort() {
        Maintainer user;
        if (const QString lack = user.lackOf(Kind::Mcu); !lack.isEmpty()) QSKIP(qPrintable(lack));
        user.create(Kind::Mcu, false);
        user.act("Start station");
        user.waitForState("Running");
        const Cable cable(client::Target::fromStation(user.folder().toStdString()));
        const QString port = cable.path().c_str();
        user.open("PROGRAM P VAR key AT %IX0.1 : BOOL; lamp AT %QX0.0 : BOOL; END_VAR lamp := key; END_PROGRAM");
        user.run("serial");
        auto* form = user.visible<QDialog>();
        form->findChild<QComboBox*>()->setCurrentText(user.path("plant/main.st").c_str());
        Driver::press(form, "Connect");
        QVERIFY(textOf(form).contains("There is no serial port"));
        form->findChild<QComboBox*>()->setCurrentText(port);
        Driver::press(form, "Connect");
        user.waitForState("Connected", port + ":115200");
        user.download();

        user.waitForState("Running");
        auto* board = user.visible<BoardPanel>();
        QVERIFY(textOf(board).contains("%QX0.0 off"));
        Driver::press(board, "Button %IX0.1");
        await("the LED", [&] { return textOf(board).contains("%QX0.0 on"); });
        waitForValue(user, "P.lamp", "TRUE");
    }

    void keepsItsStationsAndTheirNames() {
        Maintainer user;
        user.create(Kind::Single, false);
        QVERIFY(!station::isRunning(user.folder().toStdString()));
        const QString facts = textOf(user.visible<StationList>());
        QVERIFY(facts.indexOf("Modbus TCP") < facts.indexOf("Bumpless takeover"));
        user.act("Start station");
        user.waitForState("Running");
        user.act("Rename…");
        Driver::typeInto(user.visible<QDialog>()->findChild<QLineEdit*>(), "<i>North</i>");

        user.restart();
        user.waitForState("Running", "<i>North</i>");
        user.act("Connect");
        waitForStrip(user, "&lt;i&gt;North");

        station::stop(user.folder().toStdString());
        user.waitForState("Stopped", "<i>North</i>");
        user.run("disconnect");
        QVERIFY(QDir().rename(user.folder(), user.folder() + " moved"));
        user.waitForState("Unusable", "<i>North</i>");
        QVERIFY(textOf(user.visible<StationList>()).contains("Its folder is gone."));
        user.act("Forget");
        user.restart();
        QVERIFY(!user.row("<i>North</i>"));
    }

    void theBuiltInStationEndsWithTheWorkstation() {
        Maintainer user;
        user.waitForState("Stopped", "Local station");
        user.act("Connect");
        user.waitForState("Connected", "Local station");
        const std::string folder = user.window->session().target().folder;
        QVERIFY(station::isRunning(folder));
        user.restart();
        QVERIFY(!station::isRunning(folder));
    }

    void refusesAFolderThatHoldsOtherFiles() {
        Maintainer user;
        writeFile(user.folder().toStdString() + "/notes.txt", "mine");
        QDialog* form = user.fillNewStation(Kind::Single, true);
        Driver::press(form, "Create station");
        QVERIFY(form->isVisible() && textOf(form).contains("holds other files"));
        QCOMPARE(QDir(user.folder()).entryList(QDir::NoDotAndDotDot | QDir::AllEntries), QStringList{"notes.txt"});
    }

    void saysWhatAddsAMissingKind() {
        const QTemporaryDir noPrograms;
        Maintainer user(noPrograms.path());
        const QString lack = user.lackOf(Kind::Vm);
        QVERIFY2(lack.contains("./dev "), qPrintable(lack));
        const auto* remedies = user.window->findChild<QLabel*>("remedies");
        await("the command", [&] { return remedies->text().contains(lack); });
        QCOMPARE(user.window->findChild<QTreeWidget*>("kinds")->topLevelItem(0)->text(4), "Not installed");

        QDialog* form = user.fillNewStation(Kind::Vm, true);
        QVERIFY(textOf(form).contains(lack));
        Driver::press(form, "Create station");
        QVERIFY(form->isVisible() && !QFileInfo::exists(user.folder()));
    }

    void measuresTheDelayAndComparesTwoRuns() {
        Maintainer user;
        const Plant plant;
        const Program program = counterProgram(plant.address(), 20);
        writeFile(user.path("plant/project.json"), program.settings);
        user.open(program.text);
        user.create(Kind::Single);
        user.download();
        user.run("delay");
        auto* view = user.visible<DelayView>();
        Driver::press(view, "Measure…");
        user.visible<QDialog>()->findChild<QSpinBox*>()->setValue(1);
        Driver::press(user.visible<QDialog>(), "Measure");
        const QDir kept(dataPath("delays"));
        await("the run's file", [&] { return !kept.isEmpty(); });
        await("its end", [&] { return !textOf(view).contains("Measuring") && !textOf(view).contains("Waiting"); });
        const delay::Run run = delay::load(kept.entryInfoList({"*.json"}).at(0).filePath().toStdString());
        const auto* table = view->findChild<QTreeWidget*>();
        QCOMPARE(table->topLevelItem(0)->text(DelayView::Period), "20");
        QCOMPARE(table->topLevelItem(0)->text(DelayView::Signals).toULong(), run.delaysNs.size());
        QCOMPARE(table->topLevelItem(0)->text(DelayView::Maximum),
                 QString::number(double(std::ranges::max(run.delaysNs)) / 1e6, 'f', 3));

        delay::save(user.path("other.json"), {"Other", "One.T", "plant", 1, 50'000'000, {0, 0, 0, 4'000'000}});
        view->importRun(user.path("other.json").c_str());
        QCOMPARE(table->topLevelItem(0)->text(DelayView::Mean), "1.000");
        QCOMPARE(table->topLevelItem(0)->text(DelayView::Maximum), "4.000");
        const DelayHistogram::Bins& bins = view->findChild<DelayHistogram*>()->bins();
        QCOMPARE(bins.series.size(), 2U);
        QCOMPARE(bins.series[0].percent.size(), bins.series[1].percent.size());
        QCOMPARE(std::reduce(bins.series[0].percent.begin(), bins.series[0].percent.end()), 100.0);

        table->topLevelItem(1)->setCheckState(DelayView::Label, Qt::Unchecked);
        QCOMPARE(bins.series.size(), 1U);
        QCOMPARE(bins.series[0].percent.at(-bins.first), 75.0);
        QCOMPARE(bins.series[0].percent.at(std::llround(4 / bins.widthMs) - bins.first), 25.0);

        writeFile(user.path("cut.json"), "{\"format\": 1, \"lab");
        QVERIFY_THROWS_EXCEPTION(std::runtime_error, view->importRun(user.path("cut.json").c_str()));
        user.restart();
        user.run("delay");
        QCOMPARE(user.visible<DelayHistogram>()->bins().series.size(), 2U);
    }

    void saysWhyTheDelayCannotBeMeasured() {
        Maintainer user;
        user.open("PROGRAM Idle END_PROGRAM");
        user.create(Kind::Single);
        user.download();
        user.run("delay");
        Driver::press(user.visible<DelayView>(), "Measure…");
        Driver::press(user.visible<QDialog>(), "Measure");
        await("the cause", [&] { return textOf(user.visible<DelayView>()).contains("writes to no Modbus device"); });
    }
};

QTEST_MAIN(TargetsTest)
#include "targets_test.moc"
