#include <QRandomGenerator>
#include <QTemporaryDir>
#include <QTest>

#include "compiler/analysis/analyse.h"
#include "compiler/graphical/fbd/arrange.h"
#include "compiler/graphical/fbd/order.h"
#include "compiler/graphical/fbd/routing.h"
#include "tests/support/command_line.h"
#include "tests/support/files.h"
#include "tests/support/samples/drawing.h"

using namespace bumpless;
using namespace bumpless::test;
using fbd::Kind;

namespace {

std::string program(const std::string& variables, const std::string& body = {}) {
    return "PROGRAM P VAR_OUTPUT " + variables + " END_VAR " + body + " END_PROGRAM";
}

/// The values of those variables of P, with spaces between them; or else what went wrong.
QString after(int cycles, const std::string& text, const QString& names, const QStringList& more = {}) {
    const QTemporaryDir folder;
    const QString file = folder.filePath(text.starts_with("<") ? "P.xml" : "P.st");
    writeFile(file, text);
    QStringList arguments = QStringList{"run", file, "--cycles", QString::number(cycles)} + more;
    for (const QString& name : names.split(' ')) arguments << "--print" << "P." + name;
    const CommandResult outcome = runBumpless(arguments);
    QStringList values;
    for (const QString& line : outcome.out.split('\n', Qt::SkipEmptyParts)) values << line.section(" = ", 1);
    return outcome.exitCode == 0 ? values.join(' ') : "failed: " + outcome.err;
}

/// Draws networks at random, and writes the same in ST.
class Twins {
public:
    explicit Twins(quint32 seed) : random_(seed) {
        for (int i = 0; i < 8; ++i) {
            const bool logic = pick(2);
            const Term term = logic ? truth(3) : number(3);
            const std::string destination = (logic ? "b" : "n") + std::to_string(pick(3));
            drawing.add(Kind::Output, destination, {term.feed});
            body += destination + " := " + term.text + ";\n";
        }
        drawing.add(Kind::Output, "scan",
                    {drawing.pin(drawing.block("ADD", {drawing.input("scan"), drawing.input("1")}))});
        body += "scan := scan + 1;";
    }

    Drawing drawing;
    std::string variables = "scan, n0, n1 : INT; n2 : INT := 30000; b0, b1, b2 : BOOL;", body;

private:
    struct Term {
        fbd::Feed feed;
        std::string text;
    };

    int pick(int count) { return random_.bounded(count); }
    Term leaf(const std::string& text) { return {drawing.input(text), "(" + text + ")"}; }

    Term call(const std::string& name, const std::vector<Term>& inputs) {
        std::vector<fbd::Feed> feeds;
        std::string list;
        for (const Term& input : inputs) {
            feeds.push_back(input.feed);
            list += (list.empty() ? "" : ", ") + input.text;
        }
        return {drawing.pin(drawing.block(name, feeds)), name + "(" + list + ")"};
    }

    Term instance(const std::string& type, const std::vector<Term>& inputs, const std::string& output) {
        const std::string name = "i" + std::to_string(++instances_);
        variables += " " + name + " : " + type + ";";
        const Term called = call(type, inputs);
        drawing[called.feed.node].instance.text = name;
        body += name + called.text.substr(type.size()) + ";\n";
        return {{called.feed.node, output}, name + "." + output};
    }

    Term number(int depth) {
        if (depth == 0) return leaf(std::array{"scan", "n0", "n1", "n2", "INT#7", "scan * 1000"}[pick(6)]);
        const Term a = number(depth - 1);
        switch (pick(6)) {
        case 0: return call("ADD", {a, a, number(pick(depth))});
        case 1: return call("SEL", {truth(depth - 1), a, number(0)});
        case 2: return call("MOD", {a, leaf("11")});
        case 3: return instance("CTU", {truth(depth - 1), truth(0), a}, "CV");
        default: return call(std::array{"SUB", "MUL", "MAX"}[pick(3)], {a, number(depth - 1)});
        }
    }

    Term truth(int depth) {
        if (depth == 0) return leaf(std::array{"b0", "b1", "b2", "scan MOD 3 = 0", "scan.0"}[pick(5)]);
        switch (pick(6)) {
        case 0: return call(std::array{"GT", "EQ", "LE"}[pick(3)], {number(depth - 1), number(depth - 1)});
        case 1: return instance(pick(2) ? "TON" : "TOF", {truth(depth - 1), leaf("T#20ms")}, "Q");
        case 2: return instance("R_TRIG", {truth(depth - 1)}, "Q");
        default:
            Term a = truth(depth - 1);
            const bool negated = pick(2);
            if (negated) a.text = "NOT (" + a.text + ")";
            const Term result = call(std::array{"AND", "OR", "XOR"}[pick(3)], {a, truth(pick(depth))});
            drawing[result.feed.node].inputs[0].negated = negated;
            return result;
        }
    }

    QRandomGenerator random_;
    int instances_ = 0;
};

}  // namespace

class DiagramsTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void aRandomDiagramEqualsItsTwinInSt() {
        for (quint32 seed = 1; seed <= 25; ++seed) {
            Twins twins(seed);
            if (seed % 2 == 0) fbd::arrange(twins.drawing.diagram);
            const std::string drawn = twins.drawing.file(program(twins.variables));
            for (const int cycles : {1, 4, 23}) {
                const QString names = "scan n0 n1 n2 b0 b1 b2";
                const QString expected = after(cycles, program(twins.variables, twins.body), names);
                QVERIFY2(expected.startsWith(QString::number(cycles) + " "), qPrintable(expected));
                QCOMPARE(after(cycles, drawn, names), expected);
            }
        }
    }

    void layoutKeepsTheOrderAndWiresGoRoundBlocks() {
        for (quint32 seed = 1; seed <= 25; ++seed) {
            fbd::Diagram diagram = Twins(seed).drawing.diagram;
            const auto order = fbd::executionOrder(diagram);
            fbd::arrange(diagram);
            QCOMPARE(fbd::executionOrder(diagram), order);
            const auto frameOf = [](const fbd::Node& node) {
                return QRect(node.at.x + 1, node.at.y + 1, node.width - 1, node.height - 1);
            };
            for (const fbd::Node& node : diagram.nodes)
                for (const fbd::Node& other : diagram.nodes)
                    QVERIFY(&node == &other || !frameOf(node).intersects(frameOf(other)));
            for (const fbd::Wire& wire : fbd::routeAll(diagram)) {
                const fbd::Node &source = *diagram.find(wire.source.node), &reader = *diagram.find(wire.reader);
                QVERIFY(wire.route.front() == source.pointOf(*source.output(wire.source.pin), true));
                QVERIFY(wire.route.back() == reader.pointOf(reader.inputs[wire.input], false));
                for (std::size_t i = 1; i < wire.route.size(); ++i) {
                    const fbd::Point a = wire.route[i - 1], b = wire.route[i];
                    QVERIFY(a.x == b.x || a.y == b.y);
                    for (const fbd::Node& node : diagram.nodes)
                        QVERIFY(!QRect::span({a.x, a.y}, {b.x, b.y}).intersects(frameOf(node)));
                }
            }
        }
    }

    void numbersOverrideTheOrderOfThePage() {
        Drawing drawing;
        const fbd::Id copy = drawing.add(Kind::Output, "late", {drawing.input("early")});
        const fbd::Id set = drawing.add(Kind::Output, "early", {drawing.input("5")});
        QCOMPARE(after(1, drawing.file(program("early, late : INT;")), "early late"), "5 0");
        fbd::fixOrder(drawing.diagram, {set, copy});
        QCOMPARE(after(1, drawing.file(program("early, late : INT;")), "early late"), "5 5");
    }

    void aLoopReadsThePreviousScan() {
        Drawing drawing;
        const fbd::Id sum = drawing.block("ADD", {{}, drawing.input("step")}),
                      half = drawing.block("MUL", {drawing.pin(sum), drawing.input("0.5")});
        drawing[half].at.x = 200;
        drawing[sum].inputs[0].sources = {drawing.pin(half)};
        drawing.add(Kind::Output, "level", {drawing.pin(half)});
        const fbd::Id clock = drawing.block("ADD", {drawing.input("T#1s")});
        drawing[clock].inputs[1].sources = {drawing.pin(clock)};
        drawing.add(Kind::Output, "elapsed", {drawing.pin(clock)});
        const fbd::Id count = drawing.block("ADD", {drawing.input("1")}),
                      box = drawing.add(Kind::InOut, "n", {drawing.pin(count)});
        drawing[count].inputs[1].sources = {drawing.pin(box)};
        QCOMPARE(after(3, drawing.file(program("level : REAL; step : REAL := 8.0; elapsed : TIME; n : INT := 10;")),
                       "level elapsed n"),
                 "7.0 T#3s 13");
    }

    void pinsNegateLatchAndSeeEdges() {
        Drawing drawing;
        const fbd::Feed go = drawing.input("go");
        drawing[drawing.add(Kind::Output, "inverse", {go})].inputs[0].negated = true;
        drawing[drawing.add(Kind::Output, "seen", {go})].inputs[0].latch = fbd::Latch::Set;
        for (const auto& [edge, name] : {std::pair{ast::Edge::Rising, "rises"}, {ast::Edge::Falling, "falls"}}) {
            const fbd::Id count = drawing.block("ADD", {go, drawing.input(name), drawing.input("1")}, "", true);
            drawing[count].inputs[0].edge = edge;
            drawing.add(Kind::Output, name, {drawing.pin(count, "OUT")});
        }
        const QStringList pulses{"--set", "P.go=TRUE@10ms", "--set", "P.go=FALSE@40ms", "--set", "P.go=TRUE@60ms"};
        const std::string file = drawing.file(program("go, inverse, seen : BOOL; rises, falls : INT := 100;"));
        QCOMPARE(after(6, file, "inverse seen rises falls", pulses), "TRUE TRUE 101 101");
        QCOMPARE(after(9, file, "inverse seen rises falls", pulses), "FALSE TRUE 102 101");
    }

    void jumpsReturnsScriptsAndConnectorsSteerTheScan() {
        Drawing drawing;
        drawing.add(Kind::Label, "again");
        const fbd::Id script = drawing.add(Kind::Script, "n := n + 1; IF n < 2 THEN text := '<&>'; END_IF");
        drawing.add(Kind::Connector, "more",
                    {drawing.pin(drawing.block("AND", {drawing.pin(script), drawing.input("n < 4")}))});
        drawing.add(Kind::Jump, "again", {drawing.pin(drawing.add(Kind::Continuation, "more"))});
        drawing.add(Kind::Return, "", {drawing.input("n = 4")});
        drawing.add(Kind::Output, "reached", {drawing.input("TRUE")});
        const std::string file = drawing.file(program("n : INT; text : STRING; reached : BOOL;"));
        QCOMPARE(after(1, file, "n text reached"), "4 '<&>' FALSE");
        QCOMPARE(after(2, file, "n reached"), "5 TRUE");
    }

    void textCallsDrawnFunctionsAndBlocks() {
        Drawing twice, counter;
        twice.add(Kind::Output, "Twice", {twice.pin(twice.block("MUL", {twice.input("x"), twice.input("2")}))});
        counter.add(Kind::Output, "total",
                    {counter.pin(counter.block("ADD", {counter.input("total"), counter.input("Twice(3)")}))});
        const QTemporaryDir folder;
        const std::string root = folder.path().toStdString();
        writeFile(root + "/Twice.xml", twice.file("FUNCTION Twice : INT VAR_INPUT x : INT; END_VAR END_FUNCTION"));
        writeFile(root + "/Sum.xml",
                  counter.file("FUNCTION_BLOCK Sum VAR_IN_OUT total : INT; END_VAR END_FUNCTION_BLOCK"));
        QCOMPARE(after(2, program("s : Sum; a, b : INT;", "s(total := a); b := Twice(a);"), "a b", {folder.path()}),
                 "12 24");
    }

    void anErrorPointsAtItsPin() {
        Drawing drawing;
        drawing.block("TON", {drawing.input("go"), drawing.pin(drawing.block("NOT", {drawing.input("go")}))}, "timer");
        drawing.block("SUB", {drawing.input("1")});
        const auto analysis = analyse({{"P.xml", drawing.file(program("go : BOOL; timer : TON;"))}});
        QStringList found;
        for (const Diagnostic& problem : analysis->diagnostics)
            found << (analysis->files[0].text.substr(problem.span.begin, problem.span.end - problem.span.begin) + ": " +
                      problem.message.english())
                         .c_str();
        QCOMPARE(found, QStringList({"PT: input 'PT' is TIME, but this value is BOOL",
                                     "IN2: input IN2 of SUB is not connected"}));
    }
};

QTEST_GUILESS_MAIN(DiagramsTest)
#include "diagrams_test.moc"
