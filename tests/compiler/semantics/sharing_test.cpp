#include <QTest>

#include "tests/compiler/semantics/marked_source.h"

using namespace bumpless;

namespace {

const QString kWrite = "{attribute 'shared' := 'write'} ";
const QString kRead = "{attribute 'shared' := 'read'} ";

struct CoreText {
    QString globals;
    QString body = {};
};

QString project(const QList<CoreText>& cores, const QString& common = {}) {
    QString pous = "FUNCTION Bump VAR_IN_OUT n : INT; END_VAR n := n + 1; END_FUNCTION\n";
    QString configuration = "CONFIGURATION Plant VAR_GLOBAL " + common + " END_VAR\n";
    int number = 0;
    for (const CoreText& core : cores) {
        const QString n = QString::number(++number);
        pous += "PROGRAM P" + n + " VAR_OUTPUT c : CTU; i : INT; END_VAR " + core.body + " END_PROGRAM\n";
        configuration += "RESOURCE Core" + n + " ON PLC VAR_GLOBAL " + core.globals + " END_VAR TASK T" + n +
                         "(INTERVAL := T#10ms, PRIORITY := 1); PROGRAM I" + n + " WITH T" + n + " : P" + n +
                         "; END_RESOURCE\n";
    }
    return pous + configuration + "END_CONFIGURATION\n";
}

}  // namespace

class SharingTest : public QObject {
    Q_OBJECT

private Q_SLOTS:
    void refuses_data() {
        QTest::addColumn<QString>("source");
        QTest::addColumn<Code>("code");
        const CoreText writer{kWrite + "X : INT;"};
        QTest::newRow("two writers") << project({writer, {kWrite + "«X» : INT;"}}) << Code::SharedTwoWriters;
        QTest::newRow("no writer") << project({{kRead + "X : INT;"}, {kRead + "«X» : INT;"}}) << Code::SharedNoWriter;
        QTest::newRow("one core") << project({{kWrite + "«X» : INT;"}, {""}}) << Code::SharedOneCore;
        QTest::newRow("unmarked") << project({{kWrite + "«X» : INT;"}, {"X : INT;"}}) << Code::SharedOneCore;
        QTest::newRow("types") << project({writer, {kRead + "«X» : DINT;", "i := TO_INT(X);"}})
                               << Code::SharedTypeMismatch;
        for (const char* change :
             {"«X» := 1;", "«X».3 := TRUE;", "c(CV => «X»);", "Bump(«X»);", "FOR «X» := 1 TO 2 DO END_FOR;"})
            QTest::newRow(change) << project({writer, {kRead + "X : INT;", change}}) << Code::SharedReaderWrites;
        QTest::newRow("through a function") << "FUNCTION Set VAR_EXTERNAL X : INT; END_VAR «X» := 1; END_FUNCTION\n" +
                                                   project({writer, {kRead + "X : INT;", "Set();"}})
                                            << Code::SharedReaderWrites;
        QTest::newRow("by use, two writers")
            << project({{"", "X := 1;"}, {"", "«X» := 2;"}}, "X : INT;") << Code::SharedTwoWriters;
        QTest::newRow("by use, no writer")
            << project({{"", "i := X;"}, {"", "i := «X»;"}}, "X : INT;") << Code::SharedNoWriter;
        QTest::newRow("another core's") << project({{"X : INT;"}, {"", "i := «X»;"}}) << Code::GlobalNotInCore;
    }

    void refuses() {
        QFETCH(QString, source);
        QFETCH(Code, code);
        const test::MarkedSource marked(source);
        QVERIFY2(marked.reportsOnly(code), marked.report().c_str());
        const Diagnostic& diagnostic = marked.analysis->diagnostics.front();
        QVERIFY(diagnostic.message.english().find("'X'") != std::string::npos);
        QVERIFY(diagnostic.related.has_value());
        QVERIFY(diagnostic.related->span.begin != diagnostic.span.begin);
    }

    void sharesAmongAnyNumberOfCores() {
        const test::MarkedSource marked(project({{kRead + "X : INT;", "i := Y + K;"},
                                                 {"X : BOOL;", "Y := K;"},
                                                 {kWrite + "X : INT;"},
                                                 {kRead + "x : INT;", "Z := Y;"}},
                                                "Y, Z : INT; END_VAR VAR_GLOBAL CONSTANT K : INT := 3;"));
        QVERIFY2(marked.analysis->diagnostics.empty(), marked.report().c_str());
        QMap<QString, QList<std::size_t>> writerThenReaders;
        for (const sem::SharedVariable& shared : marked.analysis->model.shared)
            writerThenReaders[QString::fromStdString(shared.variable->name)]
                << shared.writer << QList<std::size_t>(shared.readers.begin(), shared.readers.end());
        const QMap<QString, QList<std::size_t>> expected{{"X", {2, 0, 3}}, {"Y", {1, 0, 3}}};
        QCOMPARE(writerThenReaders, expected);
    }

    void warnsOfAnOutputWithTwoWriters() {
        const test::MarkedSource marked(
            project({{"A AT %QX0.1 : BOOL;", "A := TRUE;"}, {"B AT %QX0.1 : BOOL;", "«B» := FALSE;"}}));
        QVERIFY2(marked.reportsOnly(Code::OutputTwoWriters), marked.report().c_str());
    }
};

QTEST_GUILESS_MAIN(SharingTest)
#include "sharing_test.moc"
