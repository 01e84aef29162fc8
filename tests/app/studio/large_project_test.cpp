// What a project of many files needs: folders, sorted and filtered tables, searching, two views, and a printout.

#include <QClipboard>
#include <QFileDialog>
#include <QMimeData>

#include "app/studio/project/background_build.h"
#include "app/studio/project/editor_tabs.h"
#include "app/studio/project/search_pane.h"
#include "compiler/tooling/exchange/exchange.h"
#include "editors/text/st_editor.h"
#include "editors/variables/variable_table.h"
#include "tests/app/studio/hand.h"
#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/samples/drawing.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

const std::string kConfiguration =
    "CONFIGURATION C RESOURCE R ON PLC\n  TASK Fast(INTERVAL := T#10ms, PRIORITY := 1);\n"
    "  PROGRAM M WITH Fast : Main;\nEND_RESOURCE END_CONFIGURATION\n";
const std::string kTwice =
    "(* Doubles. *)\nFUNCTION Twice : INT\nVAR_INPUT x : INT; END_VAR\nTwice := 2 * x;\nEND_FUNCTION\n";

/// A workstation with a project of texts and a diagram, some of them in folders.
class Site : public Driver {
public:
    Site() {
        Drawing sheet;
        sheet.add(fbd::Kind::Output, "pump10", {sheet.input("pump2 < 5")});
        sheet.add(fbd::Kind::Comment, "The pump & its valve");
        writeFile(path("plant/guards/Guard.xml"), sheet.file("FUNCTION_BLOCK Guard END_FUNCTION_BLOCK"));
        writeFile(path("plant/drives/Motor.st"),
                  "\xEF\xBB\xBF"
                  "FUNCTION_BLOCK Motor\r\nEND_FUNCTION_BLOCK\r\n");
        writeFile(path("plant/globals.st"),
                  "VAR_GLOBAL\n  pump10 : BOOL; (* Feed PUMP *)\n  valve : REAL;\n  pump2 : INT;\nEND_VAR\n");
        writeFile(path("plant/project.json"), R"({"format": 1})");
        writeFile(path("plant/tasks.st"), kConfiguration);
        open(
            "PROGRAM Main\nVAR m : Motor; g : Guard; END_VAR\nm(); g();\npump2 := Twice(pump2); // a "
            "pump\nEND_PROGRAM\n\n" +
            kTwice);
        waitForProblem(*this, "No problems");
    }

    /// Saves, and lists the files.
    QString files() {
        run("save");
        QStringList names;
        for (const SourceFile& file : loadProject({path("plant")}).files)
            names << QString(file.path.c_str()).section("/plant/", 1);
        return names.join(' ');
    }

    QTreeWidgetItem* item(const QString& name) {
        await("an analysis", [&] { return window->workspace()->analysis() != nullptr; });
        return visible<ProjectTree>()->findItems(name, kByStart).at(0);
    }

    /// Returns whether the tree took it.
    bool drag(const QString& name, const QString& onto) {
        auto* tree = visible<ProjectTree>();
        tree->setCurrentItem(item(name));
        tree->scrollToItem(item(onto));
        const std::unique_ptr<QMimeData> dragged(tree->model()->mimeData({tree->currentIndex()}));
        const QPoint at = tree->visualItemRect(item(onto)).center();
        QDragEnterEvent enter(at, Qt::CopyAction, dragged.get(), Qt::LeftButton, {});
        QDragMoveEvent move(at, Qt::CopyAction, dragged.get(), Qt::LeftButton, {});
        QDropEvent drop(at, Qt::CopyAction, dragged.get(), Qt::LeftButton, {});
        for (QEvent* event : std::initializer_list<QEvent*>{&enter, &move, &drop})
            QApplication::sendEvent(tree->viewport(), event);
        return move.isAccepted() && drop.isAccepted();
    }

    QString column(int index) {
        const QAbstractItemModel* model = visible<QTableView>()->model();
        QStringList cells;
        for (int row = 0; row < model->rowCount(); ++row) cells << model->index(row, index).data().toString();
        return cells.join(' ');
    }
};

void activate(QTreeWidgetItem* row) {
    row->treeWidget()->setCurrentItem(row);
    QTest::keyClick(row->treeWidget(), Qt::Key_Return);
}

}  // namespace

class LargeProjectTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aRenamedPouTakesItsFileAndItsTabAlong() {
        Site user;
        activate(user.item("Motor"));
        const StEditor* editor = user.visible<StEditor>();
        changeInTree(user, "Motor", "Rename…", "Fan");
        QCOMPARE(user.window->tabs()->tabText(user.window->tabs()->currentIndex()), "Fan.st");
        QCOMPARE(user.visible<StEditor>(), editor);
        QCOMPARE(user.files(), "drives/Fan.st globals.st guards/Guard.xml main.st tasks.st");
        QCOMPARE(contentOf(user.path("plant/drives/Fan.st")),
                 "\xEF\xBB\xBF"
                 "FUNCTION_BLOCK Fan\r\nEND_FUNCTION_BLOCK\r\n");
        user.run("undo");
        QCOMPARE(user.files(), "drives/Motor.st globals.st guards/Guard.xml main.st tasks.st");
    }

    void aFileThatCannotBeWrittenAtItsNewPlaceStaysAtItsOld() {
        Site user;
        writeFile(user.path("plant/spares"), "a file, where the folder would be");
        changeInTree(user, "Motor", "Move to folder…", "spares");
        user.run("save");
        VERIFY_CONTAINS(user.visible<QMessageBox>()->text(), "spares");
        QVERIFY(QFile::exists(user.path("plant/drives/Motor.st").c_str()));
    }

    void pousAndFoldersAreDraggedAndTheApplicationIsThatOfTheFiles() {
        Site user;
        QVERIFY(user.drag("Motor", "guards") && user.drag("Twice", "Guard") && user.drag("globals.st", "guards"));
        QVERIFY(!user.drag("Guard", "guards") && !user.drag("Guard", "Trends"));
        changeInTree(user, "guards", "Move to folder…", "../outside");
        waitForText(user.visible<QDialog>(), "does not start with a dot");
        user.visible<QDialog>()->reject();
        changeInTree(user, "guards", "Rename…", "all");
        QCOMPARE(user.files(), "all/Guard.xml all/Motor.st all/Twice.st all/globals.st main.st tasks.st");
        QCOMPARE(contentOf(user.path("plant/all/Twice.st")), kTwice);
        QVERIFY(!QFile::exists(user.path("plant/drives").c_str()) && !user.saved().ends_with("*)\n"));

        const auto identity = [&] {
            await("a build", [&] { return user.window->build()->result() != nullptr; });
            return user.window->build()->result()->application.image.identity;
        };
        const auto before = identity();
        user.window->openProject(user.path("plant").c_str());
        QVERIFY(before != 0);
        QCOMPARE(identity(), before);
    }

    void deletingClosesTabsAndSaysHowMuchAFolderHolds() {
        Site user;
        activate(user.item("Motor"));
        const int tabs = user.window->tabs()->count();
        changeInTree(user, "drives", "Delete", "");
        VERIFY_CONTAINS(user.visible<QMessageBox>()->text(), "all its files (1)");
        Driver::press(user.visible<QMessageBox>(), "Delete");
        QCOMPARE(user.window->tabs()->count(), tabs - 1);
        QCOMPARE(user.files(), "globals.st guards/Guard.xml main.st tasks.st");
    }

    void aCopyCannotBeSavedIntoItsOwnProject() {
        Site user;
        user.run("saveAs");
        auto* folder = user.visible<QDialog>()->findChild<QLineEdit*>();
        folder->selectAll();
        Driver::typeInto(folder, user.path("plant/drives/copy").c_str());
        waitForText(user.visible<QDialog>(), "outside this project");
    }

    void keysWithControlTypeNothing() {
        Site user;
        activate(user.item("Main"));
        auto* editor = user.visible<StEditor>();
        for (const char key : {'+', '=', ';'}) {
            QKeyEvent press(QEvent::KeyPress, key, Qt::ControlModifier, QString(QChar(key)));
            QApplication::sendEvent(editor, &press);
        }
        QVERIFY(user.window->workspace()->history().isClean());
        QCOMPARE(editor->SendScintilla(StEditor::SCI_GETZOOM), 2);
    }

    void aMoveThatWouldReorderProgramsIsRefused() {
        Driver user;
        writeFile(user.path("plant/First.st"), "PROGRAM First END_PROGRAM");
        user.open("PROGRAM Second END_PROGRAM");
        changeInTree(user, "First", "Move to folder…", "z");
        waitForText(user.visible<QDialog>(), "run in the order of their files");
        user.visible<QDialog>()->reject();
        changeInTree(user, "First", "Rename…", "Zero");
        VERIFY_CONTAINS(user.saved("plant/First.st").c_str(), "PROGRAM Zero");
    }

    void copiesGetTheirOwnNamesAndAProgramIsDraggedOntoItsTask() {
        Site user;
        changeInTree(user, "Twice", "Duplicate…", "Thrice");
        QCOMPARE(user.visible<StEditor>()->text(), QString(kTwice.c_str()).replace("Twice", "Thrice"));
        changeInTree(user, "Guard", "Duplicate…", "Motor");
        waitForText(user.visible<QDialog>(), "already a POU");
        user.visible<QDialog>()->reject();
        changeInTree(user, "Guard", "Duplicate…", "Sentry");
        QCOMPARE(user.visible<DiagramEditor>()->title(), "Sentry");
        QCOMPARE(Hand(user).state().diagram.nodes.size(), 3U);
        changeInTree(user, "Main", "Duplicate…", "Other");
        waitForProblem(user, "no task runs 'Other'");
        QVERIFY(user.drag("Other", "Fast"));
        Driver::press(user.visible<QDialog>(), "Run a program");
        waitForProblem(user, "No problems");
        QCOMPARE(user.files(),
                 "Other.st Thrice.st drives/Motor.st globals.st guards/Guard.xml guards/Sentry.xml main.st tasks.st");
    }

    void aSortedAndFilteredTableChangesTheRowsThatItShows() {
        Site user;
        user.run("showVariables");
        auto* table = user.visible<QTableView>();
        const auto clickHeading = [&] {
            QTest::mouseClick(table->horizontalHeader()->viewport(), Qt::LeftButton, {}, {20, 8});
        };
        clickHeading();
        QCOMPARE(user.column(0), "pump2 pump10 valve");
        user.run("find");
        QTest::keyClicks(user.window->focusWidget(), "PUMP");
        QCOMPARE(user.column(0), "pump2 pump10");
        table->setCurrentIndex(user.cell("pump2", "Comment"));
        QApplication::clipboard()->setText("two\nten\n");
        table->actions().at(1)->trigger();
        table->setCurrentIndex(user.cell("pump2", "Name"));
        Driver::press(user.visible<VariableTable>(), "Remove variable");
        QCOMPARE(user.saved("plant/globals.st"), "VAR_GLOBAL\n  pump10 : BOOL; (* ten *)\n  valve : REAL;\nEND_VAR\n");

        QApplication::clipboard()->setText("tank\tBOOL\n");
        table->setCurrentIndex(user.cell("pump10", "Name"));
        table->actions().at(1)->trigger();
        QCOMPARE(table->currentIndex().data(), "tank");
        clickHeading();
        clickHeading();
        QCOMPARE(user.column(0), "tank pump10 valve");
        EVENTUALLY(table->horizontalHeader()->length() >= table->viewport()->width());
    }

    void searchReachesDiagramsAndComments() {
        Site user;
        user.run("findInProject");
        auto* pane = user.visible<SearchPane>();
        const auto fields = pane->findChildren<QLineEdit*>();
        const auto find = [&](const QString& text, const QString& outcome) {
            fields[0]->setText(text);
            QTest::keyClick(fields[0], Qt::Key_Return);
            VERIFY_CONTAINS(textOf(pane), outcome);
        };
        find("position", "Not found");
        find("pump", "Matches: 9. Files: 3.");
        Driver::press(pane, "Word");
        find("pump", "Matches: 3.");
        Driver::press(pane, "Case");
        find("pump", "Matches: 2.");
        activate(pane->results().findItems("The pump & its valve", Qt::MatchRecursive).at(0));
        QCOMPARE(Hand(user).canvas().sheet().selectedNode(), &Hand(user).node("The pump & its valve"));
        fields[1]->setText("<fan> ]]> & \"co\"");
        Driver::press(pane, "Replace selected");
        QCOMPARE(Hand(user).state().diagram.nodes.back().text.text, "The <fan> ]]> & \"co\" & its valve");

        Driver::press(pane, "Pattern");
        find("pump(", "Bad pattern");
        fields[1]->setText(R"(fan\1)");
        find(R"(pump(\d+))", "Matches: 6.");
        Driver::press(pane, "Replace all");
        waitForProblem(user, "No problems");
        QCOMPARE(Hand(user).node("fan2 < 5").kind, fbd::Kind::Input);
        VERIFY_CONTAINS(user.saved().c_str(), "fan2 := Twice(fan2); // a pump");
        user.run("undo");
        find(R"(pump(\d+))", "Matches: 6.");
    }

    void aSplitViewShowsOneTextTwiceAndOpensWhereTheFocusIs() {
        Site user;
        activate(user.item("Main"));
        const StEditor* left = user.visible<StEditor>();
        user.run("split");
        auto* right = qobject_cast<StEditor*>(user.window->focusWidget());
        QVERIFY(right && right != left && left->isVisible());
        QTest::keyClicks(right, "X");
        QCOMPARE(left->text(), right->text());
        user.run("undo");
        activate(user.item("Guard"));
        QVERIFY(user.visible<DiagramEditor>() && left->isVisible() && !right->isVisible());
        user.run("closePage");
        user.run("closePage");
        QVERIFY(!user.window->command("split")->isChecked());
        QCOMPARE(user.window->focusWidget(), left);
    }

    void thePrintoutsNumbersLeadToItsPages() {
        Site user;
        user.run("print");
        user.visible<QFileDialog>()->selectFile(user.path("plant.pdf").c_str());
        user.visible<QDialog>()->accept();
        EVENTUALLY(QFile::exists(user.path("plant.pdf").c_str()));
        const QStringList pages =
            outputOf(runProgram("pdftotext", {"-layout", user.path("plant.pdf").c_str(), "-"})).split('\f');
        const auto pageIn = [&](const QString& text, const QString& pattern) {
            return pages.value(QRegularExpression(pattern).match(text).captured(1).toInt() - 1);
        };
        VERIFY_CONTAINS(pageIn(pages[0], R"(Twice \.+ (\d+))"), QRegularExpression(R"(10 +Twice := 2 \* x;)"));
        VERIFY_CONTAINS(pageIn(pages[0], R"(guards/Guard.xml \.+ (\d+))"), "pump2 < 5");
        const QString index = pageIn(pages[0], R"(Cross-references \.+ (\d+))");
        VERIFY_CONTAINS(pageIn(index, R"(pump2 : INT\s+declared \d+:4; written (\d+):4; read)"),
                        "pump2 := Twice(pump2);");
        VERIFY_CONTAINS(pageIn(index, R"(pump10 : BOOL\s+declared \d+:2; written (\d+)\n)"), "The pump & its valve");
    }

    void theImportReportLeadsToEachPlace() {
        Driver user;
        writeFile(user.path("other.xml"),
                  exchange::exportProject("Other", {{"a.st", kTwice + "PROGRAM P\nwrong := 1;\nEND_PROGRAM"}}));
        user.run("import");
        Driver::typeInto(user.visible<QDialog>()->findChild<QLineEdit*>(), user.path("other.xml").c_str());
        QWidget* report = user.window->pages()->currentWidget();
        waitForText(report, "does not compile yet. Errors: 1.");
        const auto* rows = report->findChild<PlaceList*>();
        QCOMPARE(rows->topLevelItem(0)->text(1), "unknown-name");
        activate(rows->topLevelItem(0));
        QCOMPARE(user.visible<StEditor>()->selectedText(), "wrong");
        activate(rows->findItems("function Twice in ST", Qt::MatchExactly).at(0));
        QCOMPARE(user.visible<StEditor>()->selectedText(), "Twice");
    }
};

QTEST_MAIN(LargeProjectTest)
#include "large_project_test.moc"
