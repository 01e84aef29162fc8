#include <QDirIterator>
#include <QHeaderView>

#include "app/station/station.h"
#include "app/studio/problems_view.h"
#include "app/studio/project_tree.h"
#include "editors/st/find_bar.h"
#include "editors/st/inline_values.h"
#include "editors/st/st_editor.h"
#include "monitor/views/status_views.h"
#include "monitor/views/watch_view.h"
#include "tests/app/studio/driver.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

QString pulseCounter() {
    return readFile(sourcePath("resources/examples/pulse-counter/pulse-counter.st").toStdString()).c_str();
}

void waitForProblem(Driver& user, const QString& part) {
    const auto* list = user.visible<ProblemsView>();
    waitFor(qPrintable(part), [&] {
        return list->topLevelItem(0) &&
               (list->topLevelItem(0)->text(0) + list->topLevelItem(0)->text(1)).contains(part);
    });
}

void waitForStrip(Driver& user, const QString& part) {
    waitFor(qPrintable(part), [&] { return user.visible<StatusStrip>()->text().contains(part); });
}

QTreeWidgetItem* watched(Driver& user, const QString& name) {
    auto* view = user.visible<WatchView>();
    if (!view->names().contains(name)) Driver::typeInto(view->findChild<QLineEdit*>(), name);
    return view->findChild<QTreeWidget*>()->findItems(name, Qt::MatchExactly).value(0);
}

void waitForValue(Driver& user, const QString& name, const QString& value) {
    const QTreeWidgetItem* item = watched(user, name);
    waitFor(qPrintable(name + " = " + value), [&] { return item->text(WatchView::Value) == value; });
}

/// `act` is Write or Force.
void setValue(Driver& user, const QString& act, const QString& name, const QString& value) {
    QTreeWidgetItem* item = watched(user, name);
    QTreeWidget* tree = item->treeWidget();
    tree->scrollToItem(item);
    const QPoint at(tree->header()->sectionViewportPosition(WatchView::Prepared) + 10,
                    tree->visualItemRect(item).center().y());
    QTest::mouseClick(tree->viewport(), Qt::LeftButton, {}, at);
    Driver::typeInto(tree->itemWidget(item, WatchView::Prepared), value);
    Driver::press(user.visible<WatchView>(), act);
    Driver::press(user.visible<QMessageBox>(), act);
    waitForValue(user, name, value);
}

void changeInTree(Driver& user, const QString& item, const QString& entry, const QString& typed) {
    waitFor(qPrintable(item), [&] {
        return !user.visible<ProjectTree>()->findItems(item, Qt::MatchStartsWith | Qt::MatchRecursive).isEmpty();
    });
    auto* tree = user.visible<ProjectTree>();
    tree->setCurrentItem(tree->findItems(item, Qt::MatchStartsWith | Qt::MatchRecursive).front());
    QMenu menu;
    tree->fillMenu(menu);
    for (QAction* action : menu.actions()) {
        if (action->text() == entry) action->trigger();
    }
    if (typed.isEmpty()) return;
    auto* field = user.visible<QDialog>()->findChild<QLineEdit*>();
    field->selectAll();
    Driver::typeInto(field, typed);
}

}  // namespace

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
        waitFor("PT", [&] { return timer->child(1)->text(WatchView::Value) == "T#2s"; });
        QVERIFY(user.visible<StEditor>()->values().visibleNames().contains("Regulation.Control.demand"));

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
                 "WITH Cyclic : Logic;\n  END_RESOURCE\n"
                 "END_CONFIGURATION\n");
        QVERIFY(readFile(user.path("Plant/Valve.st")).starts_with("FUNCTION_BLOCK Gate\n"));
        waitForProblem(user, "No problems");
    }

    void unsavedWorkIsRecovered() {
        Driver user;
        user.open("PROGRAM P\nEND_PROGRAM\n");
        QTest::keyClicks(user.visible<StEditor>(), "(* kept *) ");
        waitFor("a recovery copy", [&] {
            return QDirIterator(user.path("").c_str(), {"*.json"}, QDir::Files, QDirIterator::Subdirectories).hasNext();
        });
        // The first window never closes the project, as after a crash.
        MainWindow second;
        second.openProject(user.path("plant").c_str());
        QVERIFY(second.findChild<StEditor*>()->text().startsWith("(* kept *) PROGRAM P"));
        QVERIFY(second.isWindowModified());
    }
};

QTEST_MAIN(WorkstationTest)
#include "workstation_test.moc"
