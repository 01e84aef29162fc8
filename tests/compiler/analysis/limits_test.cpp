#include <QFile>
#include <QTemporaryDir>
#include <QTest>

#include "compiler/backend/image/compile.h"
#include "compiler/project/project.h"
#include "runtime/simulation/simulation.h"
#include "tests/support/files.h"

using namespace bumpless;

namespace {

/// In the pattern, $ counts from 1, and ? is one less.
QString numbered(const QString& pattern, int count) {
    QString text;
    for (int i = 1; i <= count; ++i)
        text += QString(pattern).replace('$', QString::number(i)).replace('?', QString::number(i - 1));
    return text;
}

QString times(const char* text, int count) { return QString(text).repeated(count); }

QString program(const QString& variables, const QString& body = {}) {
    return "PROGRAM P VAR " + variables + " END_VAR " + body + " END_PROGRAM\n";
}

/// What `bumpless build` would say of the path.
QString refusalOf(const QString& path) {
    try {
        const Project project = loadProject({path.toStdString()});
        const auto analysis = analyse(project.files);
        if (analysis->hasErrors()) return render(analysis->diagnostics, analysis->files).c_str();
        build::compile(*analysis, project.settings);
        return {};
    } catch (const std::exception& refusal) {
        return refusal.what();
    }
}

}  // namespace

class LimitsTest : public QObject {
    Q_OBJECT

    QString write(const QString& name, const QByteArray& bytes) {
        return test::writeFile(folder_->filePath(name), bytes);
    }

    std::optional<QTemporaryDir> folder_;

private Q_SLOTS:
    void init() { folder_.emplace(); }

    void refusesAndNamesTheFileAndTheLimit_data() {
        QTest::addColumn<QString>("source");
        QTest::addColumn<QString>("cause");
        const auto row = [](const char* name, const QString& source, const char* cause) {
            QTest::newRow(name) << source << cause;
        };
        constexpr int kMany = 100'000;
        constexpr const char* kDepth = "limit of 200 levels";
        const QString large = "ARRAY[1..60000000] OF BYTE";
        row("brackets", program("x : INT;", "x := " + times("(", kMany) + "1" + times(")", kMany) + ";"), kDepth);
        row("indices", program("x : INT;", "x := " + times("x[", kMany)), kDepth);
        row("signs", program("x : INT;", "x := " + times("- ", kMany) + "1;"), kDepth);
        row("statements", program("x : BOOL;", times("IF x THEN ", kMany)), kDepth);
        row("assignments", program("x : INT;", times("x := ", kMany) + "1;"), kDepth);
        row("initial value", program("x : INT := " + times("[", kMany)), kDepth);
        row("written type", program("x : " + times("ARRAY[0..0] OF ", kMany) + "INT;"), kDepth);
        row("arrays, by name", "TYPE T0 : INT; " + numbered("T$ : ARRAY[0..0] OF T?;", 300) + "END_TYPE", kDepth);
        row("structures", "TYPE T0 : INT; " + numbered("T$ : STRUCT a : T?; END_STRUCT;", 300) + "END_TYPE", kDepth);
        row("pointers back", "TYPE T0 : INT; " + numbered("T$ : POINTER TO T?;", 300) + "END_TYPE", kDepth);
        row("pointers ahead", "TYPE " + numbered("T? : POINTER TO T$;", 300) + "T300 : INT; END_TYPE", kDepth);
        row("aliases", "TYPE " + numbered("T? : T$;", 300) + "T300 : INT; END_TYPE", kDepth);
        row("calls", numbered("FUNCTION F? F$(); END_FUNCTION ", 300) + "FUNCTION F300 END_FUNCTION", kDepth);
        row("operators", program("x : INT;", "x := " + times("x + ", kMany) + "1;"), "limit of 1,000 operations");
        row("inputs", program("x : INT;", "x := ADD(" + times("x, ", kMany) + "1);"), "limit of 1,000 inputs");
        row("inputs within inputs",
            program("x : INT;", "x := " + times("MAX(", 90) + "x" + (times(", x", 900) + ")").repeated(90) + ";"),
            "limit of 1,200 operations");
        row("comparisons that double",
            program("x : BOOL;", "x := " + times("EQ(x, ", 60) + "x" + times(", x)", 60) + ";"),
            "limit of 10,000 operations");
        row("calls within a callee", program("x : INT;", times("x[", 60) + "1" + times("].a()", 60) + ";"),
            "not an array");
        row("10^18 elements", program("x : ARRAY[1..1000000, 1..1000000, 1..1000000] OF INT;"), "limit of 64 MiB");
        row("10^18 in one dimension", program("x : ARRAY[1..1000000000000000000] OF INT;"), "limit of 64 MiB");
        row("a type within itself", "TYPE T : STRUCT t : T; END_STRUCT; END_TYPE", "in terms of itself");
        row("a block within itself", "FUNCTION_BLOCK B VAR b : ARRAY[0..1] OF B; END_VAR END_FUNCTION_BLOCK",
            "in terms of itself");
        row("data", "VAR_GLOBAL a, b, c : " + large + "; END_VAR " + program(""),
            "'c', Core1 needs more than the limit of 128 MiB");
        row("data of all cores",
            program("x : " + large + ";") + "CONFIGURATION C " +
                numbered("RESOURCE R$ ON PLC PROGRAM I : P; END_RESOURCE ", 20) + "END_CONFIGURATION",
            "limit of 512 MiB");
        row("initial values", "TYPE " + numbered("T$ : " + large + " := [1];", 20) + "END_TYPE", "limit of 256 MiB");
        row("retained parts",
            "FUNCTION_BLOCK B VAR RETAIN r : BYTE; END_VAR END_FUNCTION_BLOCK " +
                program("b : ARRAY[1..9000000] OF B;"),
            "limit of 500,000");
        row("cores", "CONFIGURATION C " + numbered("RESOURCE R$ ON PLC END_RESOURCE ", 65) + "END_CONFIGURATION",
            "limit of 64 cores");
        row("tasks", "CONFIGURATION C " + numbered("TASK T$(INTERVAL := T#1s);", 257) + "END_CONFIGURATION",
            "limit of 256 tasks");
        row("errors", program("", times("x := 1;", 5000)), "limit of 1,000 errors");
        row("a name that is hard to guess", program(times("a", kMany) + " : INT;", times("a", kMany - 1) + "b := 1;"),
            "is not declared");
        row("braces", times("{{} ", 10 * kMany) + "?", "only in a comment");
    }
    void refusesAndNamesTheFileAndTheLimit() {
        QFETCH(QString, source);
        QFETCH(QString, cause);
        const QString path = write("bad.st", source.toUtf8());
        const QString refusal = refusalOf(path);
        QVERIFY2(refusal.startsWith(path + ":") && refusal.contains(cause), qPrintable(refusal.left(300)));
    }

    void acceptsWhatIsJustWithin() {
        const QString source = "TYPE T0 : INT; " + numbered("T$ : ARRAY[0..0] OF T?;", 199) + "Wide : STRUCT " +
                               numbered("m$ : INT;", 5000) + "END_STRUCT; END_TYPE " +
                               program("x : INT; t : T199; w : Wide;",
                                       "x := " + times("(", 190) + "x" + times(" + x", 999) + times(")", 190) +
                                           "; w.M4999 := MAX(w.m1" + times(", x", 999) + ");");
        QCOMPARE(refusalOf(write("good.st", source.toUtf8())), "");
    }

    void refusesALargeFileUnread() {
        const QString path = write("large.st", "");
        QVERIFY(QFile::resize(path, 100'000'000'000));
        QCOMPARE(refusalOf(path), path + ": the file is larger than the limit of 64 MiB");
    }

    void readsManyBytesThatItsCodePageLacks() {
        QCOMPARE(refusalOf(write("old.st", "(*" + QByteArray(1'000'000, '\x81') + "*)" + program("").toUtf8())), "");
    }

    void refusesDeepSettings() {
        const QString path =
            write("project.json", R"({"format": 1, "a": )" + QByteArray(100'000, '[') + QByteArray(100'000, ']') + "}");
        QCOMPARE(refusalOf(folder_->path()), path + ":1:220: values are nested deeper than the limit of 200 levels");
    }

    void refusesANewerProjectBeforeItReadsAnythingElse() {
        const QString path = write("project.json", R"({"format": 2, "encoding": "from the future", "name": {}})");
        write("empty.xml", "");
        QCOMPARE(refusalOf(folder_->path()), path + ":1:2: the project has format 2, which needs a newer Bumpless");
    }

    void endsAnEndlessLoopWithSlowPasses() {
        const QString source = program("a, b : ARRAY[1..4000000] OF BYTE;", "\nWHILE TRUE DO a := b; END_WHILE;");
        const build::Application application = build::compile(*analyse({{"slow.st", source.toStdString()}}));
        simulation::Simulation simulation(application.image);
        simulation.runUntil(1);
        QCOMPARE(simulation.faults().size(), 1U);
        QCOMPARE(simulation.faults().front().report.line, 2U);
    }
};

QTEST_GUILESS_MAIN(LimitsTest)
#include "limits_test.moc"
