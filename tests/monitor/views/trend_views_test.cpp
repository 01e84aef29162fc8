#include <QChart>
#include <QDockWidget>
#include <QFileDialog>
#include <QLabel>
#include <QLineSeries>
#include <QMimeData>

#include "editors/document/workspace.h"
#include "monitor/views/alarms/alarm_list.h"
#include "monitor/views/alarms/alarm_table.h"
#include "monitor/views/displays/faceplate.h"
#include "monitor/views/displays/operator_view.h"
#include "monitor/views/trends/recording_page.h"
#include "monitor/views/trends/trend_page.h"
#include "monitor/views/trends/variable_picker.h"
#include "tests/app/studio/steps.h"
#include "tests/support/files.h"
#include "tests/support/samples/scripted_source.h"
#include "tests/support/waiting.h"

using namespace bumpless;
using namespace bumpless::test;
using trends::kDay;
using trends::kHour;

namespace {

/// What Qt Charts draws for a pen, stroke by stroke.
QList<QList<QPointF>> drawn(const TrendCanvas* canvas, const QString& variable) {
    QList<QList<QPointF>> strokes;
    for (QGraphicsItem* item : canvas->scene()->items()) {
        const auto* chart = qobject_cast<QChart*>(item->toGraphicsObject());
        if (!chart) continue;
        for (const QAbstractSeries* series : chart->series()) {
            const QList<QPointF> points = static_cast<const QLineSeries*>(series)->points();
            if (series->name() == variable && !points.isEmpty()) strokes << points;
        }
    }
    return strokes;
}

void drop(TrendCanvas* canvas, const QString& name, const QPointF& at) {
    QMimeData names;
    names.setText(name);
    QDragEnterEvent enter(at.toPoint(), Qt::CopyAction, &names, Qt::LeftButton, {});
    QCoreApplication::sendEvent(canvas->viewport(), &enter);
    QDropEvent release(at, Qt::CopyAction, &names, Qt::LeftButton, {});
    QCoreApplication::sendEvent(canvas->viewport(), &release);
}

void drag(TrendCanvas* canvas, const QPointF& from, const QPointF& to) {
    QTest::mousePress(canvas->viewport(), Qt::LeftButton, {}, from.toPoint());
    QTest::mouseMove(canvas->viewport(), to.toPoint());
    QTest::mouseRelease(canvas->viewport(), Qt::LeftButton, {}, to.toPoint());
}

void choose(const QWidget* parent, const QString& text) {
    for (QAction* action : parent->findChildren<QAction*>()) {
        if (action->text().startsWith(text)) return action->trigger();
    }
    QFAIL(qPrintable("no action " + text));
}

void chooseFile(Driver& user, const std::string& path) {
    auto* dialog = user.visible<QFileDialog>();
    dialog->findChild<QLineEdit*>("fileNameEdit")->setText(path.c_str());
    static_cast<QDialog*>(dialog)->accept();
}

/// Closes the message, and gives its text.
QString message(Driver& user) {
    auto* box = user.visible<QMessageBox>();
    const QString text = box->text();
    box->close();
    return text;
}

trends::Setup savedSetup(Driver& user) {
    user.run("save");
    return trends::parseSetup(contentOf(user.window->workspace()->path().toStdString() + "/project.json"));
}

TrendCanvas* startDemo(Driver& user) {
    user.window->startDemo();
    auto* canvas = user.visible<TrendCanvas>();
    await("a moving level", [&] { return drawn(canvas, "Level").value(0).size() > 5; });
    return canvas;
}

}  // namespace

class TrendViewsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void pensAreDroppedEditedAndSaved() {
        Driver user;
        TrendCanvas* canvas = startDemo(user);
        drop(canvas, "Batches", canvas->plotsArea().topLeft() + QPointF(20, 20));
        drop(canvas, "Control.supplied.TOTAL", canvas->plotsArea().bottomLeft() + QPointF(20, 10));
        await("the new pen", [&] { return !drawn(canvas, "Control.supplied.TOTAL").isEmpty(); });
        drop(canvas, "Nothing", canvas->plotsArea().center());
        QVERIFY(message(user).contains("Nothing"));

        QTest::mouseDClick(canvas->viewport(), Qt::LeftButton, {}, canvas->rowOf({0, 3}).center().toPoint());
        auto* dialog = user.visible<QDialog>();
        const auto fields = dialog->findChildren<QLineEdit*>();
        QTest::keyClicks(fields[0], "pcs");
        QTest::keyClicks(fields[1], "2,5");
        Driver::typeInto(fields[2], "1");
        waitForText(dialog, "must lie above");
        Driver::typeInto(fields[2], "0");
        auto plots = savedSetup(user).groups[0].plots;
        QCOMPARE(plots[0].back(), (trends::Pen{"Batches", "pcs", 2.5, 10}));
        QCOMPARE(plots.back(), trends::Plot{{"Control.supplied.TOTAL"}});

        Driver::press(user.visible<TrendPage>(), "Variables");
        Driver::typeInto(user.visible<VariablePicker>()->findChild<QLineEdit*>(), "mixed.q");
        await("the picked pen", [&] { return !drawn(canvas, "Sequence.mixed.Q").isEmpty(); });
        user.window->workspace()->history().undo();
        QVERIFY(drawn(canvas, "Sequence.mixed.Q").isEmpty());
        QCOMPARE(savedSetup(user).groups[0].plots, plots);

        user.run("showRecording");
        waitForText(user.visible<RecordingPage>(), "bound for 2 threads is 82.84 %");
        user.run("disconnect");
        user.run("showTrends");
        waitForText(user.visible<TrendPage>(), "From the archive");
        await("the stored level", [&] { return !canvas->timeWindow().series()[0].intervals.empty(); });
    }

    void anArchiveOpensWithNoControllerAndIsFollowed() {
        // Three days of a saw and a switch, with one spike and an hour missing.
        constexpr Time kSpike = kStart + kDay + 7000, kEnd = kStart + 3 * kDay;
        const auto signal = [](Time time, std::size_t column) {
            return time == kSpike ? 999 : column == 0 ? time / 1000 % 60 : time / 10000 % 2;
        };
        Driver user;
        const auto layout = layoutOf({"saw", "switch"}, 1000, bytecode::Scalar::I16);
        trends::ArchiveWriter recorder(user.path("plant.trend"));
        recorder.append(std::array{batchOf(layout, kStart, kStart + 2 * kDay, signal),
                                   batchOf(layout, kStart + 2 * kDay + kHour, kEnd, signal)});
        user.run("openArchive");
        chooseFile(user, user.path("plant.trend"));
        auto* canvas = user.visible<TrendCanvas>();
        auto* page = user.visible<TrendPage>();
        TrendWindow& window = canvas->timeWindow();
        await("the last value", [&] { return canvas->valuesOf({0, 0}) == QStringList{"59"}; });
        await("a frame", [&] { return !drawn(canvas, "switch").isEmpty(); });
        const QList<QPointF> steps = drawn(canvas, "switch").at(0);
        QVERIFY(steps.size() > 6);
        for (qsizetype i = 1; i < steps.size(); ++i)
            QVERIFY(steps[i].x() == steps[i - 1].x() || steps[i].y() == steps[i - 1].y());
        recorder.append(std::array{batchOf(layout, kEnd, kEnd + 5000, signal)});
        await("a newer value", [&] { return canvas->valuesOf({0, 0}) == QStringList{"4"}; });

        while (window.span() < 4 * kDay) QTest::keyClick(canvas, Qt::Key_Minus);
        await("two strokes", [&] { return drawn(canvas, "saw").size() == 2; });
        const QList<QPointF> thinned = drawn(canvas, "saw")[0];
        QVERIFY(thinned.size() < 3 * canvas->width());
        QCOMPARE(std::ranges::max(thinned, {}, &QPointF::y).y(), 999.0);
        QCOMPARE(window.marks().at(0).until, kStart + 2 * kDay + kHour);
        QVERIFY(window.isLive());
        drag(canvas, canvas->plotsArea().center(), canvas->plotsArea().center() + QPointF(100, 0));
        QVERIFY(!window.isLive() && window.until() < kEnd - kHour);

        window.show(kStart + kHour + 30500, 30000);
        Driver::press(page, "Cursors");
        await("both cursors", [&] { return canvas->valuesOf({0, 0}) == QStringList{"10", "20", "10"}; });
        const QRectF area = canvas->plotsArea();
        drag(canvas, {area.left() + area.width() * 2 / 3, area.center().y()},
             {area.left() + area.width() / 6, area.top()});
        await("the moved cursor", [&] { return canvas->valuesOf({0, 0}) == QStringList{"10", "5", "-5"}; });

        choose(page, "Records in view");
        chooseFile(user, user.path("view"));
        QVERIFY(message(user).startsWith("Saved"));
        const QStringList rows = QString::fromStdString(contentOf(user.path("view.csv"))).trimmed().split('\n');
        QCOMPARE(rows.size(), 31);
        QCOMPARE(rows.last(), "2024-10-04T01:00:30.000Z,30,1");
        choose(page, "Picture");
        chooseFile(user, user.path("view"));
        QVERIFY(message(user).startsWith("Saved"));
        QCOMPARE(QImage(user.path("view.png").c_str()).width(), 2 * canvas->viewport()->width());

        Driver::press(page, "Live");
        await("live", [&] { return window.until() >= kEnd; });
        user.run("openArchive");
        chooseFile(user, user.path("view.csv"));
        QVERIFY(message(user).contains("not a database"));
    }

    void anOperatorRunsLoopsAndAcknowledgesAlarms() {
        Driver user;
        startDemo(user);
        user.run("operatorMode");
        auto* view = user.visible<OperatorView>();
        for (const QWidget* widget : user.window->findChildren<QWidget*>()) {
            const bool isAllowed = widget == view || view->isAncestorOf(widget) || widget->inherits("QTabBar");
            QVERIFY2(isAllowed || !widget->isVisible(), widget->metaObject()->className());
        }
        QCOMPARE(view->findChildren<Faceplate*>().size(), 2);
        auto* plate = view->findChild<Faceplate*>("Control.heatLoop");
        const auto value = [&](const QString& member) {
            return user.window->session().value("Control.heatLoop." + member).text;
        };
        auto *setpoint = plate->findChild<QLineEdit*>("newSetpoint"),
             *output = plate->findChild<QLineEdit*>("newOutput");
        await("values", [&] { return setpoint->isEnabled(); });
        QVERIFY(!output->isEnabled());

        Driver::typeInto(setpoint, "95");
        waitForText(plate, "goes from 20 to 90");
        setpoint->clear();
        Driver::typeInto(setpoint, "80");
        Driver::press(user.visible<QMessageBox>(), "Cancel");
        Driver::press(plate, "MAN");
        Driver::press(user.visible<QMessageBox>(), "Switch to MAN");
        await("MAN", [&] { return output->isEnabled(); });
        QCOMPARE(value("SP"), "65.0");
        Driver::typeInto(output, "0");
        Driver::press(user.visible<QMessageBox>(), "Change output");
        Driver::typeInto(setpoint, "70,5");
        Driver::press(user.visible<QMessageBox>(), "Change setpoint");
        await("the new values", [&] { return value("OUT") == "0.0" && value("SP") == "70.5"; });

        // With the heater off, the tank cannot get warm.
        auto* alarms = view->findChild<AlarmList*>();
        auto* list = alarms->findChild<QTreeWidget*>();
        const auto cell = [&](int column) {
            return list->topLevelItem(0) ? list->topLevelItem(0)->text(column).trimmed() : "";
        };
        await("the alarm",
              [&] { return cell(AlarmList::Name) == "Temperature low" && cell(AlarmList::State) == "Unacknowledged"; });
        waitForText(alarms, "check that the heating loop is in AUTO");
        QTest::mouseClick(list->viewport(), Qt::LeftButton, {}, list->visualItemRect(list->topLevelItem(0)).center());
        Driver::press(alarms, "Show trend");
        const TrendWindow& window = view->findChild<TrendCanvas*>()->timeWindow();
        QVERIFY(!window.isLive());
        await("its mark", [&] {
            return std::ranges::any_of(window.marks(), [&](const trends::Mark& mark) {
                return mark.text.english().find("Temperature low") != std::string::npos && mark.time > window.from() &&
                       mark.time < window.until();
            });
        });
        view->findChild<TrendCanvas*>()->timeWindow().zoom(kHour, window.until() - window.span() / 2);
        QVERIFY2(window.span() == kHour && window.until() <= trends::now() + trends::kSecond,
                 "the last hour, and no future");
        Driver::press(alarms, "Acknowledge");
        await("the acknowledgement", [&] { return cell(AlarmList::State) == "Acknowledged"; });

        Driver::press(view, "Leave operator mode");
        QVERIFY(user.window->centralWidget()->isVisible() &&
                user.window->findChild<QDockWidget*>("project")->isVisible());
    }

    void alarmsAreSetUpInATable() {
        Driver user;
        startDemo(user);
        user.run("setUpAlarms");
        auto* table = user.visible<AlarmTable>();
        Driver::typeInto(table->findChild<QLineEdit*>("newAlarm"), "Setpoint");
        user.setCell("Setpoint", "Delay, s", "soon");
        QVERIFY(message(user).contains("'soon' is not a number"));
        user.setCell("Setpoint", "Delay, s", "0.2");
        user.setCell("Setpoint", "Limit", "59,5");
        QCOMPARE(savedSetup(user).alarms.back(),
                 (alarms::Definition{"Setpoint", "Setpoint", alarms::Definition::Kind::High, 59.5, 0, 200}));
        const auto* list = user.window->findChild<AlarmList*>()->findChild<QTreeWidget*>();
        await("the new alarm", [&] {
            return !list->findItems("Setpoint = 60, above 59.5", Qt::MatchStartsWith, AlarmList::Detail).isEmpty();
        });
    }

    void aSetupThatCannotBeReadIsShownAndKept() {
        Driver user;
        const std::string settings = R"({"format": 1, "trends": {"groups": 5}})";
        writeFile(user.path("plant/project.json"), settings);
        user.open("PROGRAM P END_PROGRAM");
        user.run("showTrends");
        waitForText(user.visible<TrendPage>(), "trends.groups must be a list");
        drop(user.visible<TrendCanvas>(), "P.x", {50, 50});
        QVERIFY(message(user).contains("must be a list"));
        QCOMPARE(user.saved("plant/project.json"), settings);
    }
};

QTEST_MAIN(TrendViewsTest)
#include "trend_views_test.moc"
