#include <QDirIterator>
#include <QProcess>

#include "app/local_station/station.h"
#include "app/studio/project/project_files.h"
#include "editors/text/find_bar.h"
#include "editors/text/inline_values.h"
#include "editors/text/st_editor.h"
#include "tests/app/studio/steps.h"
#include "tests/support/files.h"
#include "tests/support/waiting.h"

using namespace bumpless;
using namespace bumpless::test;

class WorkstationTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void thePulseCounterRunsFromAnEditInTheSharedColumn() {
        Driver user;
        user.open(pulseCounter().replace("{attribute 'shared' := 'read'} CNT", "CNT").toStdString());
        user.run("showVariables");
        waitForProblem(user, "shared-");
        QVERIFY(user.cell("CNT", "Shared: Core1").data(Qt::ToolTipRole).toString().contains("CNT"));
        user.setCell("CNT", "Shared: Core2", "R");
        waitForProblem(user, "No problems");
        QCOMPARE(user.saved().c_str(), pulseCounter());

        Driver::press(user.window.get(), "Download");
        waitForStrip(user, "Matches the project");
        for (int pulse = 1; pulse <= 10; ++pulse) {
            setValue(user, "Write", "IN1", "TRUE");
            waitForValue(user, "Core1.CNT", QString::number(pulse));
            setValue(user, "Write", "IN1", "FALSE");
            waitForValue(user, "Count.edge.M", "FALSE");
            waitForValue(user, "OUT1", pulse == 10 ? "TRUE" : "FALSE");
            if (pulse != 5) continue;
            waitForValue(user, "Core2.CNT", "5");
            waitForValue(user, "OUT2", "TRUE");
        }
        setValue(user, "Force", "IN1", "TRUE");
        waitForStrip(user, "Forces: 1");
        waitForValue(user, "RST", "TRUE");
        waitForValue(user, "Core1.CNT", "0");
        Driver::press(user.visible<WatchView>(), "Release");
        waitForStrip(user, "Forces: 0");

        user.setCell("OUT2", "Initial value", "TRUE");
        waitForStrip(user, "Differs from the project");
    }

    void aLostLinkMarksValuesStaleAndComesBack() {
        Driver user;
        user.window->startDemo();
        waitForStrip(user, "Matches the project");
        QTreeWidgetItem* timer = watched(user, "Sequence.settled");
        timer->setExpanded(true);
        await("PT", [&] { return timer->child(1)->text(WatchView::Value) == "T#2s"; });
        user.window->showSourceLine("sequence.st", 20);
        QVERIFY(user.visible<StEditor>()->values().visibleNames().contains("Logic.Sequence.state"));

        const std::string folder =
            QDirIterator(user.path("").c_str(), {"station"}, QDir::Dirs, QDirIterator::Subdirectories)
                .next()
                .toStdString();
        QVERIFY(station::stop(folder));
        waitForStrip(user, "Link lost");
        QVERIFY(timer->child(1)->font(WatchView::Value).strikeOut());
        station::start(folder, programPath("").toStdString());
        waitForStrip(user, "Matches the project");
        QVERIFY(!timer->child(1)->font(WatchView::Value).strikeOut());

        user.run("pause");
        Driver::press(user.visible<QMessageBox>(), "Pause");
        waitForStrip(user, "paused");
    }

    void typingReplacesANewVariablesNameAfterAPause() {
        Driver user;
        createProject(user.path("plant").c_str(), 2);
        user.window->openProject(user.path("plant").c_str());
        waitForProblem(user, "No problems");
        user.run("showVariables");
        Driver::press(user.window->centralWidget(), "Add variable");
        waitForProblem(user, "No problems");
        const auto* table = user.visible<QTableView>();
        Driver::typeInto(table->indexWidget(table->currentIndex()), "Level");
        QVERIFY(user.cell("Level", "Name").isValid());
    }

    void typingIsCheckedReplacedAndUndone() {
        const std::string original =
            "PROGRAM P\r\nVAR_OUTPUT n : INT; END_VAR (* \xB0 *)\r\nn := 1;\r\nEND_PROGRAM\r\n";
        Driver user;
        user.open(original);
        auto* editor = user.visible<StEditor>();
        editor->setCursorPosition(2, 6);
        QTest::keyClicks(editor, " + oops");
        waitForProblem(user, "unknown-name");
        QVERIFY(editor->SendScintilla(StEditor::SCI_INDICATORALLONFOR, editor->positionFromLineIndex(2, 10)) != 0);

        user.run("find");
        const auto fields = user.visible<FindBar>()->findChildren<QLineEdit*>();
        QTest::keyClicks(fields[0], "OOPS");
        QTest::keyClicks(fields[1], "n");
        Driver::press(user.visible<FindBar>(), "Replace all");
        QCOMPARE(user.saved(), std::string(original).insert(original.find("1;") + 1, " + n"));
        user.run("undo");
        QVERIFY(editor->text().contains("n := 1 + oops;"));
        user.run("undo");
        QCOMPARE(user.saved(), original);
    }

    void theTableKeepsCommentsAndLayout() {
        const auto project = [](const std::string& body, const std::string& external, const std::string& globals) {
            return "PROGRAM P\n  VAR_EXTERNAL " + external + " : INT; END_VAR\n  " + body + "\nEND_PROGRAM\n" + globals;
        };
        Driver user;
        user.open(project("a := a + 1;", "a",
                          "VAR_GLOBAL\n  (* above *)\n  a   :   INT; // first\n  b, c, d : BOOL;\nEND_VAR\n"));
        user.run("showVariables");
        user.setCell("a", "Initial value", "5");
        user.setCell("a", "Name", "total");
        user.setCell("c", "Comment", "odd *) text");
        user.setCell("b", "Type", "ARRAY[");
        QCOMPARE(user.saved(), project("total := total + 1;", "total",
                                       "VAR_GLOBAL\n  (* above *)\n  total   :   INT := 5; // first\n  b : BOOL;\n  c "
                                       ": BOOL; (* odd * ) text *)\n  d : BOOL;\nEND_VAR\n"));
    }

    void anAnalysisLeavesAnOpenCellAlone() {
        Driver user;
        user.open("VAR_GLOBAL a : Missing; END_VAR\n");
        waitForProblem(user, "unknown-type");
        user.run("showVariables");
        user.setCell("a", "Type", "INT");
        auto* table = user.visible<QTableView>();
        table->edit(user.cell("a", "Comment"));
        QWidget* editor = table->indexWidget(user.cell("a", "Comment"));
        QTest::keyClicks(editor, "half");
        // Stands in for an analysis that ends at just this moment.
        Q_EMIT table->model()->dataChanged(user.cell("a", "Name"), user.cell("a", "Comment"));
        Driver::typeInto(editor, " done");
        QCOMPARE(user.saved().c_str(), "VAR_GLOBAL a : INT; (* half done *) END_VAR\n");
    }

    void aProjectIsBuiltInTheTree() {
        Driver user;
        Driver::press(user.window.get(), "New project");
        const auto fields = user.visible<QDialog>()->findChildren<QLineEdit*>();
        fields[1]->selectAll();
        Driver::typeInto(fields[1], user.path("").c_str());
        changeInTree(user, "Core2", "Delete", "");
        changeInTree(user, "Cyclic", "Configure task…", "T#25ms");
        changeInTree(user, "Cyclic  T#25ms", "Rename…", "Fast");
        changeInTree(user, "POUs", "Add core…", "Spare");
        changeInTree(user, "Cyclic  T#100ms", "Run a program…", "Second");
        changeInTree(user, "POUs", "Add function block…", "Valve");
        changeInTree(user, "Valve", "Rename…", "Gate");
        QCOMPARE(user.saved("Plant/configuration.st").c_str(),
                 "CONFIGURATION Plant\n"
                 "  RESOURCE Core1 ON PLC\n    TASK Fast(INTERVAL := T#25ms, PRIORITY := 1);\n    PROGRAM Logic WITH "
                 "Fast : Logic;\n  END_RESOURCE\n"
                 "  RESOURCE Spare ON PLC\n    TASK Cyclic(INTERVAL := T#100ms, PRIORITY := 1);\n    PROGRAM Second "
                 "WITH Cyclic : Regulation;\n  END_RESOURCE\n"
                 "END_CONFIGURATION\n");
        QVERIFY(contentOf(user.path("Plant/Gate.st")).starts_with("FUNCTION_BLOCK Gate\n"));
        waitForProblem(user, "No problems");
    }

    void aPausedCoreRunsSingleScansAndAFaultNamesItsLine() {
        Driver user;
        user.open(
            "PROGRAM P\nVAR n, ratio : INT; divisor : INT := 1; END_VAR\nn := n + 1;\nratio := n / "
            "divisor;\nEND_PROGRAM\n");
        Driver::press(user.window.get(), "Download");
        waitForStrip(user, "Matches the project");
        user.run("pause");
        Driver::press(user.visible<QMessageBox>(), "Pause");
        waitForStrip(user, "paused");
        setValue(user, "Write", "P.n", "-100");
        user.run("step");
        waitForValue(user, "P.n", "-99");
        setValue(user, "Write", "P.divisor", "0");
        QCOMPARE(watched(user, "P.n")->text(WatchView::Value), "-99");
        user.run("step");
        waitForStrip(user, "faulted");
        await("the fault's line", [&] {
            const auto labels = user.visible<CorePanels>()->findChildren<QLabel*>();
            return std::ranges::any_of(labels, [](const QLabel* label) { return label->text().contains("main.st:4"); });
        });
    }

    void unsavedWorkOutlivesAKill() {
        Driver user;
        user.open("PROGRAM P\nEND_PROGRAM\n");
        user.run("close");
        QProcess doomed;
        doomed.setEnvironment(QProcess::systemEnvironment() << ("XDG_CONFIG_HOME=" + user.path("")).c_str());
        doomed.start(QCoreApplication::applicationFilePath(), {"--type-in", user.path("plant").c_str()});
        await("a recovery copy", [&] {
            return QDirIterator(user.path("").c_str(), {"*.json"}, QDir::Files, QDirIterator::Subdirectories).hasNext();
        });
        doomed.kill();
        QVERIFY(doomed.waitForFinished());
        user.window->openProject(user.path("plant").c_str());
        QVERIFY(user.visible<StEditor>()->text().startsWith("(* kept *) PROGRAM P"));
        QVERIFY(user.window->isWindowModified());
    }
};

int main(int argc, char** argv) {
    const QApplication application(argc, argv);
    if (QApplication::arguments().value(1) != "--type-in") {
        WorkstationTest test;
        return QTest::qExec(&test, argc, argv);
    }
    // A workstation that has unsaved work, and waits to be killed.
    MainWindow window;
    window.openProject(QApplication::arguments().value(2));
    QTest::keyClicks(window.findChild<StEditor*>(), "(* kept *) ");
    return QApplication::exec();
}

#include "workstation_test.moc"
