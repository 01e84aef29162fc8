#include <QTest>
#include <random>

#include "compiler/analysis/analyse.h"
#include "compiler/analysis/checker.h"
#include "compiler/project/project.h"
#include "compiler/syntax/lexer.h"
#include "tests/support/paths.h"
#include "tests/support/samples/large_project.h"

using namespace bumpless;
using Files = std::vector<SourceFile>;

namespace {

constexpr std::uint32_t kSmallParts = 100;

/// Each way in which one unit can depend on another.
constexpr const char* kEntangled = R"(
TYPE Mode : (Idle, Busy); Count : INT; Pair : STRUCT a : Count; b : Mode; END_STRUCT; END_TYPE
VAR_GLOBAL CONSTANT LAST : INT := 3; FLAG : INT := 2; END_VAR
VAR_GLOBAL table : ARRAY[0..LAST] OF Pair; level : INT; lamp AT %QX0.0 : BOOL; END_VAR
FUNCTION Twice : Count VAR_INPUT x : INT; p : Pair; END_VAR Twice := x * 2 + p.a; END_FUNCTION
FUNCTION Once : INT VAR_STAT calls : INT; END_VAR calls := calls + 1; Once := calls; END_FUNCTION
FUNCTION_BLOCK Pump
VAR_INPUT speed : INT; END_VAR VAR_OUTPUT state : (Slow, Fast); END_VAR VAR_EXTERNAL level : INT; END_VAR
    level := speed; lamp := level.FLAG;
ACTION Halt speed := 0; END_ACTION
END_FUNCTION_BLOCK
PROGRAM First
VAR p : Pump; w : WORD; spare : INT; END_VAR
    p(speed := Twice(x := table[3].a)); p.Halt(); %QX0.1 := p.state = Fast; w := %IW1.2.3; w := Once();
END_PROGRAM
PROGRAM Second
VAR n : SINT; m : Mode; END_VAR
    n := First.p.speed; m := Busy; n := main.level + SIZEOF(Pair); %QX0.1 := Mode#Idle = m;
END_PROGRAM
PROGRAM Third VAR n : INT; END_VAR n := level; END_PROGRAM
CONFIGURATION Plant
RESOURCE A ON PLC
    TASK T(INTERVAL := T#10ms); TASK U(INTERVAL := T#20ms);
    PROGRAM one WITH T : First; PROGRAM two WITH U : Second;
END_RESOURCE
RESOURCE B ON PLC TASK T(INTERVAL := T#10ms); PROGRAM three WITH T : Third; END_RESOURCE
END_CONFIGURATION
)";

void replace(Files& files, const std::string& from, const std::string& to) {
    for (SourceFile& file : files)
        if (const std::size_t at = file.text.find(from); at != std::string::npos)
            return void(file.text.replace(at, from.size(), to));
    QFAIL(from.c_str());
}

/// A slip, a cut or a paste. Most put one of the project's own words in the place of another.
void editAtRandom(Files& files, std::mt19937& random) {
    const auto anyToken = [&](const std::string& text, std::optional<TokenKind> kind) {
        std::vector<Diagnostic> ignored;
        const std::vector<Token> tokens = tokenize(text, 0, ignored).code;
        std::size_t at = random() % tokens.size();
        while (kind && at + 1 < tokens.size() && tokens[at].kind != *kind) ++at;
        return tokens[at].span;
    };
    constexpr const char* kScraps[] = {"(*",
                                       "*)",
                                       "'",
                                       "{{",
                                       "}}",
                                       "?",
                                       ";",
                                       " END_VAR ",
                                       " PROGRAM ",
                                       " CONSTANT ",
                                       " ACTION Late END_ACTION ",
                                       " METHOD M END_METHOD ",
                                       " LREAL ",
                                       " := 7 "};
    std::string& text = files[random() % files.size()].text;
    const std::string donor = files[random() % files.size()].text;
    const unsigned choice = random() % 10;
    const auto kind = choice < 5   ? std::optional(TokenKind::Name)
                      : choice < 6 ? std::optional(TokenKind::Number)
                                   : std::nullopt;
    const Span place = anyToken(text, kind), source = anyToken(donor, kind);
    if (kind)
        text.replace(place.begin, place.end - place.begin, donor.substr(source.begin, source.end - source.begin));
    else if (choice == 6)
        text.erase(place.begin, random() % 2 == 0 ? 1 : random() % 200);
    else if (choice == 7)
        text.insert(place.begin, donor.substr(source.begin, random() % 200));
    else
        text.insert(random() % 2 == 0 ? place.begin : place.end, kScraps[random() % std::size(kScraps)]);
}

std::string shown(const std::vector<Diagnostic>& diagnostics, const Analysis& full) {
    return render(diagnostics, full.files);
}

}  // namespace

class IncrementalTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void followsAnEditIntoOtherUnits_data() {
        QTest::addColumn<QString>("from");
        QTest::addColumn<QString>("to");
        const auto row = [](const char* name, const char* from, const char* to) { QTest::newRow(name) << from << to; };
        row("a constant, through an array's type", "LAST : INT := 3", "LAST : INT := 2");
        row("a constant that numbers a bit", "FLAG : INT := 2", "FLAG : INT := 20");
        row("an alias, through a structure", "Count : INT", "Count : LREAL");
        row("an enumerator", "(Idle, Busy)", "(Idle, Work)");
        row("an enumerator of an unnamed type", "(Slow, Fast)", "(Slow, Quick)");
        row("a new global that hides an enumerator", "level : INT; lamp", "level : INT; Busy : REAL; lamp");
        row("a parameter", "x : INT; p", "y : INT; p");
        row("an action", "ACTION Halt", "ACTION Stop");
        row("a global behind VAR_EXTERNAL", "level : INT; lamp", "level : DINT; lamp");
        row("a second writer", "n := level;", "level := n;");
        row("a static variable on two cores", "n := level;", "n := Once();");
        row("a program used by name on another core", "n := level;", "First.w := 1;");
        row("recursion", "Twice := x * 2", "Twice := Twice(1, p)");
        row("a schedule", "two WITH U", "two WITH T");
        row("a comment left open", "PROGRAM Second", "(* PROGRAM Second");
    }
    void followsAnEditIntoOtherUnits() {
        QFETCH(QString, from);
        QFETCH(QString, to);
        const Files before{{"main.st", kEntangled}};
        Files after = before;
        replace(after, from.toStdString(), to.toStdString());
        const auto was = analyse(before), is = analyse(after);
        QVERIFY2(!was->hasErrors(), shown(was->diagnostics, *was).c_str());
        QVERIFY(shown(was->diagnostics, *was) != shown(is->diagnostics, *is));
        Checker checker(1);
        for (const auto& [files, full] : {std::pair(before, was), {after, is}, {before, was}})
            QCOMPARE(shown(checker.check(files).diagnostics, *full).c_str(), shown(full->diagnostics, *full).c_str());
    }

    void agreesWithAFullAnalysisAfterRandomEdits_data() {
        QTest::addColumn<int>("project");
        int index = 0;
        for (const char* name : {"entangled", "files", "one file", "diagrams"}) QTest::newRow(name) << index++;
    }
    void agreesWithAFullAnalysisAfterRandomEdits() {
        QFETCH(int, project);
        const Files sound = std::array{
            Files{{"main.st", kEntangled}}, test::largeProject(1), Files{test::joined(test::largeProject(1))},
            loadProject({test::sourcePath("resources/examples/tank").toStdString()}).files}[project];
        const int rounds = std::max(qEnvironmentVariableIntValue("BUMPLESS_EDITS"), project == 0 ? 1000 : 200);
        std::mt19937 random(61131);
        Checker checker(kSmallParts);
        Files files = sound;
        int withErrors = 0;
        for (int round = 0; round < rounds; ++round) {
            if (random() % 2 == 0) files = sound;
            if (random() % 8 != 0) editAtRandom(files, random);
            const auto full = analyse(files);
            const std::vector<Diagnostic> quick = checker.check(files).diagnostics;
            QCOMPARE(shown(quick, *full).c_str(), shown(full->diagnostics, *full).c_str());
            QVERIFY(quick == full->diagnostics);
            withErrors += int(full->hasErrors());
        }
        QVERIFY(withErrors > rounds / 4 && withErrors < rounds);
    }

    void doesLittleForASmallEdit() {
        for (Files files : {test::largeProject(10'000), Files{test::joined(test::largeProject(10'000))}}) {
            Checker checker;
            const Checker::Result first = checker.check(files);
            QVERIFY(first.checkedPous > 80);
            replace(files, "    U7_Ready := report", "    U7_Ready := oops + report");
            const Checker::Result next = checker.check(files);
            QCOMPARE(next.diagnostics.size(), first.diagnostics.size() + 1);
            QVERIFY(next.parsedBytes < first.parsedBytes / 8);
            QVERIFY(next.checkedPous < first.checkedPous / 8);
        }
    }

    void followsFilesThatComeAndGo() {
        Checker checker;
        const SourceFile user{"a.st", "PROGRAM P g := 1; END_PROGRAM"}, list{"b.st", "VAR_GLOBAL g : INT; END_VAR"};
        QCOMPARE(checker.check({user}).diagnostics.size(), 1U);
        QCOMPARE(checker.check({user, list}).diagnostics.size(), 0U);
        QCOMPARE(checker.check({user}).diagnostics.size(), 1U);
    }
};

QTEST_GUILESS_MAIN(IncrementalTest)
#include "incremental_test.moc"
