#include <QLabel>
#include <QMimeData>
#include <QPlainTextEdit>
#include <QRandomGenerator>

#include "app/studio/shell/page_tabs.h"
#include "compiler/graphical/fbd/arrange.h"
#include "editors/diagram/canvas/picture.h"
#include "editors/text/inline_values.h"
#include "editors/text/st_editor.h"
#include "tests/app/studio/hand.h"
#include "tests/support/checks.h"
#include "tests/support/files.h"
#include "tests/support/samples/drawing.h"
#include "tests/support/waiting.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

QString example(const QString& file) {
    return contentOf(sourcePath("resources/examples/pulse-counter-fbd/" + file)).c_str();
}

constexpr const char* kValve = R"(FUNCTION_BLOCK Valve
VAR_INPUT open, spare : BOOL; END_VAR VAR_OUTPUT flow : INT; END_VAR
flow := BOOL_TO_INT(open) * 40;
END_FUNCTION_BLOCK
VAR_GLOBAL go : BOOL; n : INT; END_VAR
)";

}  // namespace

class DiagramEditorTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aBlockChangesItsTypeAndKeepsItsWires() {
        Driver user;
        Drawing sheet;
        const fbd::Id all = sheet.block("AND", {sheet.input("a"), sheet.input("b"), sheet.input("c")});
        sheet[all].inputs[1].negated = true;
        const fbd::Id timer = sheet.block("TON", {sheet.pin(all), sheet.input("T#1s")}, "TON_1");
        const fbd::Id latch = sheet.block("SR", {sheet.pin(timer), sheet.input("c")}, "held");
        sheet.add(fbd::Kind::Output, "lamp", {sheet.pin(latch)});
        fbd::arrange(sheet.diagram);
        writeFile(user.path("plant/Main.xml"),
                  sheet.file("PROGRAM Main VAR a, b, c, lamp : BOOL; TON_1 : TON; held : SR; END_VAR END_PROGRAM"));
        user.window->openProject(user.path("plant").c_str());
        Hand hand(user);
        const auto change = [&](const QString& from, const QString& to) {
            hand.awaitAnalysis();
            hand.canvas().sheet().select({{hand.node(from).id}});
            hand.act("changeType");
            hand.fillIn(to);
        };
        const auto source = [&](const QString& pin) {
            const fbd::Feed feed = hand.pin(pin, false).in(hand.state().diagram)->sources.at(0);
            return QString::fromStdString(hand.state().diagram.find(feed.node)->text.text + "." + feed.pin);
        };
        change("AND", "OR");
        change("TON", "TOF");
        change("SR", "RS");
        waitForProblem(user, "No problems");
        QCOMPARE(source("OR.IN3"), "c.");
        QVERIFY(hand.node("OR").inputs[1].negated);
        QCOMPARE(source("TOF.IN") + " " + source("TOF.PT"), "OR.OUT T#1s.");
        QCOMPARE(source("RS.S") + " " + source("RS.R1") + " " + source("lamp"), "TOF.Q c. RS.Q1");
        QCOMPARE(user.cell("TOF_1", "Type").data(), "TOF");
        QCOMPARE(user.cell("held", "Type").data(), "RS");
        QVERIFY(!user.cell("TON_1", "Type").isValid());

        // A wire that the new type has no pin for stays, and is an error.
        change("TOF", "R_TRIG");
        QCOMPARE(source("R_TRIG.CLK") + " " + source("R_TRIG.PT"), "OR.OUT T#1s.");
        waitForProblem(user, "PT");
        user.run("undo");
        change("TOF", "Nothing");
        VERIFY_CONTAINS(hand.notice(), "no block or function 'Nothing'");
    }

    void whatIsPastedIsInSightAndCoversNothing() {
        Driver user;
        user.window->openProject(sourcePath("resources/examples/pulse-counter-fbd/CountPulses.xml"));
        Hand hand(user);
        const std::size_t count = hand.state().diagram.nodes.size();
        hand.act("selectAll");
        hand.act("copy");
        for (std::size_t copies = 2; copies <= 5; ++copies) {
            QTest::mouseMove(hand.canvas().viewport(), hand.canvas().viewport()->rect().bottomRight() - QPoint(5, 5));
            hand.act("paste");
            const DiagramScene& sheet = hand.canvas().sheet();
            QCOMPARE(hand.state().diagram.nodes.size(), copies * count);
            QCOMPARE(sheet.selection().nodes.size(), count);
            for (const fbd::Id id : sheet.selection().nodes) {
                const fbd::Node& node = *sheet.node(id);
                const QRectF frame(node.at.x, node.at.y, node.width, node.height);
                QVERIFY(hand.canvas().shownArea().contains(frame));
                QCOMPARE(sheet.nodesIn(frame).size(), 1U);
            }
        }
    }

    void aSecondWriteOfAnOutputAndAnIdleProgramGetWarnings() {
        Driver user;
        Drawing sheet;
        for (const char* text : {"lamp", "LAMP"}) sheet.add(fbd::Kind::Output, text, {sheet.input("a")});
        // These two are how a latch is drawn.
        for (const fbd::Latch latch : {fbd::Latch::Set, fbd::Latch::Reset})
            sheet[sheet.add(fbd::Kind::Output, "held", {sheet.input("a")})].inputs[0].latch = latch;
        writeFile(user.path("plant/Main.xml"),
                  sheet.file("PROGRAM Main VAR a, lamp, held : BOOL; END_VAR END_PROGRAM"));
        user.open(
            "PROGRAM Idle END_PROGRAM PROGRAM Called END_PROGRAM PROGRAM Caller Called(); END_PROGRAM "
            "CONFIGURATION C RESOURCE R ON PLC PROGRAM M : Main; PROGRAM N : Caller; END_RESOURCE END_CONFIGURATION");
        waitForProblem(user, "'LAMP' is written twice");
        const auto* problems = user.visible<ProblemsView>();
        QCOMPARE(problems->topLevelItemCount(), 2);
        VERIFY_CONTAINS(problems->topLevelItem(1)->text(0), "no task runs 'Idle'");
        QCOMPARE(problems->topLevelItem(1)->text(1), "program-not-run");
    }

    void thePulseCounterIsDrawnDownloadedAndRead() {
        Driver user;
        Hand hand(user);
        user.open(example("pulse-counter.st").toStdString());
        addDiagram(user, "Add program…", "CountPulses");
        hand.type({160, 60}, "R_TRIG");
        hand.type({320, 60}, "CTU");
        hand.type({60, 80}, "IN1");
        hand.wire("IN1.", "R_TRIG.CLK");
        hand.wire("R_TRIG.Q", "CTU.CU");
        hand.type(hand.at("CTU.R", false), "RST");
        hand.type(hand.at("CTU.PV", false), "10");
        hand.type(hand.at("CTU.Q", true), "OUT1");
        hand.drag(hand.at("CTU.CV", true), hand.at("CTU.CV", true) + QPointF(40, 0));
        hand.fillIn("CNT");
        waitForProblem(user, "No problems");
        QCOMPARE(
            hand.canvas().sheet().sharedRoleOf(hand.node("RST")) + hand.canvas().sheet().sharedRoleOf(hand.node("CNT")),
            "READWRITE");

        Driver::press(user.window.get(), "Download");
        waitForStrip(user, "Matches the project");
        for (int pulse = 1; pulse <= 10; ++pulse) {
            for (const char* level : {"TRUE", "FALSE"}) {
                hand.chooseAt(Hand::middleOf(hand.node("IN1")), pulse % 2 ? "Write" : "Force");
                Driver::typeInto(user.visible<QDialog>()->findChild<QLineEdit*>(), level);
                waitForValue(user, "Count.R_TRIG_1.M", level);
            }
            if (pulse % 2 == 0) hand.chooseAt(Hand::middleOf(hand.node("IN1")), "Release");
            hand.awaitValue("CTU.CV", QString::number(pulse));
            hand.awaitValue("CTU.Q", pulse == 10 ? "TRUE" : "FALSE");
        }
        hand.chooseAt(hand.at("CTU.CV", true), "Watch");
        waitForValue(user, "Core1.Count.CTU_1.CV", "10");
        waitForValue(user, "OUT2", "TRUE");
        QCOMPARE(user.saved("plant/CountPulses.xml").c_str(), example("CountPulses.xml"));
    }

    void aWireThatDoesNotFitSaysWhyAndAnUnknownNameIsDeclared() {
        Driver user;
        Hand hand(user);
        user.open(kValve);
        addDiagram(user, "Add program…", "Main");
        QMimeData dragged;
        dragged.setText("TON");
        const QPoint point = hand.canvas().mapFromScene(200, 60);
        QDragEnterEvent enter(point, Qt::CopyAction, &dragged, Qt::LeftButton, {});
        QDropEvent drop(point, Qt::CopyAction, &dragged, Qt::LeftButton, {});
        for (QEvent* event : std::initializer_list<QEvent*>{&enter, &drop})
            QApplication::sendEvent(hand.canvas().viewport(), event);
        hand.awaitAnalysis();
        QCOMPARE(user.cell("TON_1", "Type").data().toString(), "TON");
        hand.type({60, 100}, "go");
        hand.wire("go.", "TON.PT");
        QVERIFY2(hand.notice().startsWith("input PT is TIME, but this value is BOOL"), qPrintable(hand.notice()));
        QVERIFY(hand.state().wires.empty());

        hand.type(hand.at("TON.ET", true), "waited");
        QCOMPARE(hand.notice(), "'waited' is not declared.");
        Driver::press(user.visible<NoticeBar>(), "Declare");
        waitForProblem(user, "No problems");
        QCOMPARE(user.cell("waited", "Type").data().toString(), "TIME");
    }

    void blocksFollowTheirTypesAndRenamesReachThem() {
        Driver user;
        Hand hand(user);
        user.open(kValve);
        addDiagram(user, "Add program…", "Main");
        hand.type({200, 60}, "Valve");
        hand.type(hand.at("Valve.open", false), "go");
        hand.type(hand.at("Valve.spare", false), "TRUE");
        hand.type(hand.at("Valve.flow", true), "n");
        Workspace& workspace = *user.window->workspace();
        const auto placeOf = [&](const char* text) {
            const auto at = std::uint32_t(workspace.files()[0].text.find(text));
            return Span{0, at, at + std::uint32_t(std::strlen(text))};
        };
        for (const auto& [from, to] : {std::pair{"flow", "rate"}, {"Valve", "Gate"}, {"go", "start"}})
            workspace.rename(placeOf(from), to);
        hand.awaitAnalysis();
        waitForProblem(user, "No problems");
        QVERIFY(hand.node("Gate").output("rate") && hand.node("start").id != 0);

        workspace.apply("edit", {{placeOf("spare"), "slowly, gently"}});
        waitForProblem(user, "unknown-member");
        QVERIFY(hand.node("Gate").input("gently"));
        Driver::press(user.visible<NoticeBar>(), "Drop those wires");
        waitForProblem(user, "No problems");
        QCOMPARE(hand.state().wires.size(), 2U);

        QTest::mouseDClick(hand.canvas().viewport(), Qt::LeftButton, {},
                           hand.canvas().mapFromScene(Hand::middleOf(hand.node("Gate"))));
        QVERIFY(user.visible<StEditor>()->values().visibleNames().contains("Core1.Main.Valve_1.rate"));
    }

    void theKeyboardAloneDrawsAndAPasteBringsItsInstances() {
        Driver user;
        Hand hand(user);
        user.open(kValve);
        addDiagram(user, "Add program…", "First");
        hand.canvas().setFocus();
        const auto press = [&](std::initializer_list<Qt::Key> keys) {
            for (const Qt::Key key : keys) QTest::keyClick(&hand.canvas(), key);
        };
        press({Qt::Key_S});
        hand.fillIn("R");
        press({Qt::Key_PageDown, Qt::Key_G});
        hand.fillIn("o");
        press({Qt::Key_PageDown, Qt::Key_Return});
        hand.canvas().sheet().select({{hand.node("SR").id}});
        press({Qt::Key_PageDown, Qt::Key_PageDown, Qt::Key_Return});
        hand.act("negate");
        QCOMPARE(hand.state().wires.size(), 2U);
        QVERIFY(hand.node("SR").input("R")->negated);

        hand.act("selectAll");
        hand.act("copy");
        addDiagram(user, "Add function block…", "Second");
        hand.act("paste");
        hand.act("paste");
        QCOMPARE(hand.state().wires.size(), 4U);
        hand.awaitAnalysis();
        waitForProblem(user, "No problems");
        QVERIFY(user.cell("SR_2", "Type").isValid());
        hand.act("delete");
        hand.awaitAnalysis();
        QVERIFY(user.cell("SR_1", "Type").isValid() && !user.cell("SR_2", "Type").isValid());

        for (const auto& [name, start] : {std::pair{"a.svg", "<?xml"}, {"a.pdf", "%PDF"}}) {
            exportPicture(hand.canvas().document().state(), user.path(name).c_str());
            QVERIFY(contentOf(user.path(name)).starts_with(start));
        }
        QVERIFY(contentOf(user.path("a.svg")).find(">SR_1<") != std::string::npos);
    }

    void anyEditsUndoneGiveBackTheSameFile() {
        Driver user;
        Hand hand(user);
        const std::string original = example("CountPulses.xml").replace("\n", "\r\n").toStdString();
        writeFile(user.path("plant/CountPulses.xml"), original);
        user.open(example("pulse-counter.st").toStdString());
        const QStringList commands{"negate",     "risingEdge", "enablePins", "addInput",    "removeInput", "makeInOut",
                                   "runEarlier", "runLater",   "cut",        "copy",        "paste",       "delete",
                                   "alignLeft",  "alignTop",   "arrange",    "insertReturn"};
        QRandomGenerator random(61131);
        const auto anywhere = [&] { return QPointF(random.bounded(500), random.bounded(250)); };
        QUndoStack& history = user.window->workspace()->history();
        for (int round = 0; round < 6; ++round) {
            for (int step = 0; step < 50; ++step) {
                const std::vector<fbd::Node> nodes = hand.state().diagram.nodes;
                const auto anyPin = [&](bool output) {
                    const fbd::Node& node = nodes[random.bounded(int(nodes.size()))];
                    const auto& side = output ? node.outputs : node.inputs;
                    return side.empty() ? Hand::middleOf(node)
                                        : toScene(node.pointOf(side[random.bounded(int(side.size()))], output));
                };
                switch (nodes.empty() ? 0 : random.bounded(6)) {
                case 0: hand.type(anywhere(), QStringList{"AND", "TON", "ADD", "IN1", "CNT"}[random.bounded(5)]); break;
                case 1: hand.drag(anyPin(true), anyPin(false)); break;
                case 2:
                    hand.drag(Hand::middleOf(nodes[random.bounded(int(nodes.size()))]), anywhere(),
                              random.bounded(4) == 0);
                    break;
                default:
                    random.bounded(2) ? hand.drag(anywhere(), anywhere()) : hand.click(anyPin(false));
                    hand.act(commands[random.bounded(commands.size())]);
                }
                qDeleteAll(hand.canvas().findChildren<TextEntry*>());
                QCoreApplication::processEvents();
            }
            QVERIFY(history.index() > 10);
            const std::string edited = user.saved("plant/CountPulses.xml");
            while (history.canUndo()) user.run("undo");
            QCOMPARE(user.saved("plant/CountPulses.xml"), original);
            while (history.canRedo()) user.run("redo");
            QCOMPARE(user.saved("plant/CountPulses.xml"), edited);
            history.setIndex(0);
        }
    }

    void anImportShowsItsReportAndItsDiagram() {
        Driver user;
        user.run("import");
        const auto fields = user.visible<QDialog>()->findChildren<QLineEdit*>();
        fields[0]->setText(sourcePath("tests/compiler/tooling/vendor.xml"));
        fields[1]->selectAll();
        Driver::typeInto(fields[1], user.path("mixer").c_str());
        const auto* report = user.window->pages()->currentWidget()->findChild<QTreeWidget*>();
        QCOMPARE(report->findItems("Legacy in IL, kept", Qt::MatchContains).at(0)->text(2), "Legacy.xml");
        auto* tree = user.visible<ProjectTree>();
        tree->setCurrentItem(tree->findItems("Main", Qt::MatchExactly | Qt::MatchRecursive).value(0));
        QTest::keyClick(tree, Qt::Key_Return);
        QCOMPARE(Hand(user).state().wires.size(), 4U);
    }
};

QTEST_MAIN(DiagramEditorTest)
#include "diagram_editor_test.moc"
