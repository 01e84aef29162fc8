// The small commands of an editor, and the list of forces.

#include <QComboBox>
#include <QSpinBox>
#include <QStatusBar>
#include <QTabBar>
#include <QTimer>

#include "app/studio/project/editor_tabs.h"
#include "app/studio/project/references_view.h"
#include "editors/document/editor.h"
#include "editors/text/find_bar.h"
#include "editors/text/inline_values.h"
#include "editors/text/st_editor.h"
#include "editors/variables/variable_table.h"
#include "monitor/views/watch/force_list.h"
#include "tests/app/studio/steps.h"
#include "tests/support/checks.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

const std::string kPumps = R"(VAR_GLOBAL pump, pump2 : INT; bits : ARRAY[1..3] OF WORD; END_VAR
PROGRAM P VAR start AT %IX0.3 : BOOL; END_VAR
  PUMP := 1; // ä

  pump2 := pump;
END_PROGRAM
)";

}  // namespace

class DailyWorkTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void findingGoesBothWaysByCaseWordAndPattern() {
        Driver user;
        user.open(kPumps);
        user.run("find");
        auto* bar = user.visible<FindBar>();
        const auto fields = bar->findChildren<QLineEdit*>();
        const auto toggle = [&](const QString& option) {
            for (QAction* action : bar->actions())
                if (action->text() == option) action->trigger();
        };
        Driver::typeInto(fields[0], "pump");
        waitForText(bar, "3 of 5");
        user.run("findPrevious");
        waitForText(bar, "2 of 5");
        toggle("Word");
        toggle("Case");
        user.run("findNext");
        waitForText(bar, "2 of 2");
        toggle("Pattern");
        fields[0]->setText("p(ump");
        user.run("findNext");
        waitForText(bar, "Bad pattern");
        fields[0]->setText(R"(pump(\d))");
        fields[1]->setText(R"(fan\1)");
        toggle("Replace all");
        QCOMPARE(user.saved().c_str(), QString(kPumps.c_str()).replace("pump2", "fan2"));
    }

    void valuesShowInDeclarationsAtVariableIndicesAndThroughInOuts() {
        Driver user;
        user.open(R"(FUNCTION_BLOCK Probe
VAR_IN_OUT row : ARRAY[1..3] OF INT; END_VAR
VAR seen : INT; unused : BOOL := TRUE; END_VAR
seen := row[pick + 1];
END_FUNCTION_BLOCK
VAR_GLOBAL pick : INT := 1; END_VAR
PROGRAM P VAR one, two : Probe; a : ARRAY[1..3] OF INT := [11, 12, 13]; b : ARRAY[1..3] OF INT := [21, 22, 23]; END_VAR
IF pick < 3 THEN one(row := a); two(row := b); END_IF;
END_PROGRAM)");
        user.run("download");
        InlineValues& values = user.visible<StEditor>()->values();
        const auto shown = [&](const QString& name) {
            return values.visibleNames().contains(name) ? user.window->session().value(name).text : "not in sight";
        };
        BECOMES(shown("Core1.P.one.row[Core1.pick+1]"), "12");
        BECOMES(shown("Core1.P.one.unused"), "TRUE");
        values.showInstance("Probe", "Core1.P.two");
        setValue(user, "Write", "pick", "2");
        BECOMES(shown("Core1.P.two.row[Core1.pick+1]"), "23");
        setValue(user, "Force", "pick", "30000");
        BECOMES(shown("Core1.P.two.row[Core1.pick+1]"), "");

        user.run("showVariables");
        BECOMES(user.cell("pick", "Live value").data().toString(), "F 30000");
        const auto choices = user.visible<VariableTable>()->findChildren<QComboBox*>();
        choices[0]->setCurrentText("Probe");
        BECOMES(user.cell("seen", "Live value").data().toString(), "13");
        QTest::keyClick(choices[1], Qt::Key_Down);
        BECOMES(user.cell("seen", "Live value").data().toString(), "23");
        // A message leaves the count of forces in sight.
        user.window->statusBar()->showMessage("Saved");
        waitForStrip(user, "Forces: 1");
    }

    void linesAreReachedByNumberAndCommentedOut() {
        Driver user;
        user.open(kPumps);
        user.run("goToLine");
        Driver::typeInto(user.visible<QSpinBox>(), "3");
        waitForText(user.window->tabs(), "Line 3, column 1");
        user.visible<StEditor>()->setSelection(2, 0, 5, 0);
        user.run("comment");
        VERIFY_CONTAINS(user.saved().c_str(), "\n  // PUMP := 1; // ä\n\n  // pump2 := pump;\nEND_PROGRAM");
        user.run("comment");
        QCOMPARE(user.saved(), kPumps);
    }

    void aClickedTabTakesTheKeyboardAndItsTableHasCrossReferences() {
        Driver user;
        user.open(kPumps);
        user.visible<ProjectTree>()->setFocus();
        QTabBar* tabs = user.window->tabs()->tabBar();
        QTest::mouseClick(tabs, Qt::LeftButton, {}, tabs->tabRect(0).center());
        QCOMPARE(user.window->focusWidget(), user.visible<QTableView>());
        user.visible<QTableView>()->setCurrentIndex(user.cell("pump2", "Type"));
        user.run("references");
        QVERIFY(!user.visible<ReferencesView>()
                     ->findItems("pump2 := pump;", Qt::MatchContains | Qt::MatchRecursive, 2)
                     .isEmpty());
    }

    void theTreeHasFoldersAFilterAndKeys() {
        Driver user;
        writeFile(user.path("plant/water/valves/v.st"),
                  "FUNCTION_BLOCK Gate END_FUNCTION_BLOCK TYPE Mode : (A, B); END_TYPE");
        user.open(kPumps);
        auto* tree = user.visible<ProjectTree>();
        const auto item = [tree](const QString& name) {
            return tree->findItems(name, Qt::MatchExactly | Qt::MatchRecursive).value(0);
        };
        QCOMPARE(item("Gate")->parent(), item("valves"));
        QCOMPARE(item("valves")->parent(), item("water"));
        QTest::keyClicks(tree->parentWidget()->findChild<QLineEdit*>(), "gat");
        QVERIFY(!item("water")->isHidden() && !item("Gate")->isHidden() && item("Mode")->isHidden() &&
                item("Variables")->isHidden());

        user.window->activateWindow();
        QVERIFY(QTest::qWaitForWindowActive(user.window.get()));
        tree->setFocus();
        tree->setCurrentItem(item("Gate"));
        QTest::keyClick(tree, Qt::Key_Delete);
        EVENTUALLY(!item("Gate"));
        QVERIFY(item("water")->isHidden());
        user.run("undo");
        EVENTUALLY(item("Gate"));
        tree->setFocus();
        tree->setCurrentItem(item("Gate"));
        QTest::keyClick(tree, Qt::Key_F2);
        Driver::typeInto(user.visible<QDialog>()->findChild<QLineEdit*>(), "Gate2");
        VERIFY_CONTAINS(user.saved("plant/water/valves/v.st").c_str(), "FUNCTION_BLOCK Gate2");
    }

    void jumpsCanBeRetracedAndTabsComeBack() {
        Driver user;
        writeFile(user.path("plant/b.st"), "FUNCTION_BLOCK B END_FUNCTION_BLOCK");
        user.open(kPumps);
        const auto at = [&] { return *user.window->tabs()->editor()->position(); };
        user.window->tabs()->showPlace({1, 11, 11});
        user.run("back");
        QCOMPARE(at(), Span({0, 0, 0}));
        user.window->workspace()->applyUnchecked("edit", {{{1, 0, 0}, "  "}});
        user.run("forward");
        QCOMPARE(at(), Span({1, 13, 13}));
        user.visible<StEditor>()->zoomIn();
        user.run("save");
        user.restart();
        user.window->openProject(user.path("plant").c_str());
        QCOMPARE(user.window->tabs()->count(), 3);
        QCOMPARE(at(), Span({1, 13, 13}));
        QCOMPARE(user.visible<StEditor>()->SendScintilla(StEditor::SCI_GETZOOM), 1);
    }

    void saveAsLeavesTheOldProjectAsItWas() {
        Driver user;
        writeFile(user.path("plant/more/b.st"), "FUNCTION_BLOCK B\r\nEND_FUNCTION_BLOCK\r\n");
        user.open(kPumps);
        QTest::keyClicks(user.visible<StEditor>(), "(**)");
        user.run("saveAs");
        Driver::press(user.visible<QDialog>(), "Save as");
        QCOMPARE(user.window->workspace()->path().toStdString(), user.path("plant-2"));
        QCOMPARE(contentOf(user.path("plant/main.st")), kPumps);
        VERIFY_CONTAINS(contentOf(user.path("plant-2/main.st")).c_str(), "(**)");
        QCOMPARE(contentOf(user.path("plant-2/more/b.st")), contentOf(user.path("plant/more/b.st")));
    }

    void watchListsFollowARenameAndAreRemembered() {
        Driver user;
        user.open(kPumps);
        watched(user, "pump");
        user.run("addWatchList");
        Driver::typeInto(user.visible<QDialog>()->findChild<QLineEdit*>(), "Bits");
        watched(user, "bits[1]");
        user.window->workspace()->rename({0, 11, 15}, "fan");
        user.restart();
        user.open(kPumps);
        QCOMPARE(user.visible<WatchView>()->lists(), WatchView::Lists({{"", {"fan"}}, {"Bits", {"bits[1]"}}}));
    }

    void preparedValuesAreWrittenTogetherAndShownInAnyRadix() {
        Driver user;
        user.open("PROGRAM P VAR a, b : INT; apart : BOOL; END_VAR apart := apart OR a <> b; END_PROGRAM");
        user.run("download");
        waitForStrip(user, "Matches the project");
        waitForText(user.window->tabs(), "Values of");
        watched(user, "P.a")->setText(WatchView::Prepared, "-2");
        setValue(user, "Write", "P.b", "-2");
        waitForValue(user, "P.a", "-2");
        waitForValue(user, "P.apart", "FALSE");
        QComboBox* radix = user.visible<WatchView>()->findChildren<QComboBox*>().back();
        QTest::keyClick(radix, Qt::Key_Down);
        waitForValue(user, "P.a", "16#FFFE");
        QTest::keyClick(radix, Qt::Key_Down);
        waitForValue(user, "P.a", "2#1111_1111_1111_1110");
    }

    void forcesAreListedAndNotLeftInSilence() {
        Driver user;
        user.open(kPumps);
        user.run("download");
        waitForStrip(user, "Matches the project");
        Session& session = user.window->session();
        session.force("bits[2].9", "TRUE");
        session.force("P.start", "TRUE");
        session.force("pump", "5");
        waitForStrip(user, "Forces: 3");
        QTimer::singleShot(0, [&] { Driver::press(user.visible<QMessageBox>(), "Show the forces"); });
        QVERIFY(!user.window->close());

        auto* list = user.visible<ForceList>();
        QStringList rows;
        for (const QTreeWidgetItem* row : list->findChild<QTreeWidget*>()->findItems("", Qt::MatchContains))
            rows << row->text(0).section('.', 1) + "=" + row->text(1);
        rows.sort();
        QCOMPARE(rows, QStringList({"P.start=TRUE", "bits[2].9=TRUE", "pump=5"}));
        Driver::press(list, "Release all");
        Driver::press(user.visible<QMessageBox>(), "Release");
        waitForStrip(user, "Forces: 0");
        QVERIFY(user.window->closeProject());
    }
};

QTEST_MAIN(DailyWorkTest)
#include "daily_work_test.moc"
