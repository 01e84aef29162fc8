#include <QDir>
#include <QTemporaryDir>
#include <QTest>

#include "compiler/analysis/analyse.h"
#include "compiler/project/project.h"
#include "tests/support/command_line.h"
#include "tests/support/paths.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

QString textOf(const QString& path) { return QString::fromStdString(readFile(path.toStdString())); }
QString vendorFile() { return sourcePath("tests/compiler/tooling/vendor.xml"); }

/// Prints every variable of every program.
QStringList everythingIn(const QString& path) {
    QStringList arguments;
    const auto analysis = analyse(loadProject({path.toStdString()}).files);
    for (const sem::Core& core : analysis->model.cores)
        for (const sem::Task& task : core.tasks)
            for (const sem::Instance& instance : task.instances)
                for (const sem::Variable* variable : instance.program->variables)
                    if (!variable->name.starts_with("__"))
                        arguments << "--print" << (instance.name + "." + variable->name).c_str();
    return arguments;
}

}  // namespace

class ExchangeTest : public QObject {
    Q_OBJECT

    QTemporaryDir folder_;

    QString fresh(const QString& suffix = {}) {
        return folder_.filePath(QString("item %1%2").arg(++made_).arg(suffix));
    }
    int made_ = 0;

    QString stored(const QString& text) {
        const QString path = fresh(".XML");
        writeFileAtomically(path.toStdString(), text.toStdString());
        return path;
    }

    /// Returns the export of the imported folder.
    QString roundTrip(const QString& file, QString& report) {
        const QString project = fresh(), exported = fresh(".xml");
        const Outcome imported = runProgram({"import", file, project});
        report = imported.output + imported.errors + runProgram({"export", project, "-o", exported}).errors;
        return exported;
    }

private Q_SLOTS:
    void readsWhatVendorsKeepInAddData() {
        const Outcome outcome = runProgram({"run", vendorFile(), "--cycles", "3", "--print", "Main.elapsed", "--print",
                                            "Main.done", "--print", "phase"});
        QCOMPARE(outcome.output, "Main.elapsed = T#100ms\nMain.done = FALSE\nphase = Mixing\n");
        QVERIFY2(outcome.errors.contains("warning: the task calls 'Absent'"), qPrintable(outcome.errors));
    }

    void keepsAndReportsWhatItDoesNotUnderstand() {
        QString report;
        const QString exported = roundTrip(vendorFile(), report);
        for (const char* part : {"Legacy in IL, kept", "Main in FBD and ST, laid out", "colour (1)", "calls Absent",
                                 "The project compiles"})
            QVERIFY2(report.contains(part), qPrintable(report));
        const QString text = textOf(exported);
        QVERIFY(text.contains(">LD 1<") && text.contains("author=\"Night shift\""));
        QVERIFY(text.section("<variable name=\"phase\">", 1).section("</variable>", 0, 0).contains(">teal<"));
        QCOMPARE(textOf(roundTrip(exported, report)), text);
    }

    void anotherLanguageIsAnErrorOnceATaskNeedsIt() {
        const QString needed = textOf(vendorFile())
                                   .replace("typeName=\"Mix\"", "typeName=\"Legacy\" instanceName=\"old\"")
                                   .replace("name=\"done\"><type><BOOL/>",
                                            "name=\"done\"><type><BOOL/></type></variable><variable "
                                            "name=\"old\"><type><derived name=\"Legacy\"/>");
        const Outcome outcome = runProgram({"check", stored(needed)});
        QCOMPARE(outcome.status, 1);
        QCOMPARE(outcome.errors.count("error:"), 1);
        QVERIFY2(outcome.errors.contains("needs 'Legacy', but IL cannot be compiled"), qPrintable(outcome.errors));
    }

    void sharedAttributesSurvive() {
        const QString exported = fresh(".xml"), imported = fresh();
        QCOMPARE(runProgram({"export", sourcePath("resources/examples/pulse-counter"), "-o", exported}).status, 0);
        QCOMPARE(runProgram({"import", exported, imported}).status, 0);
        const QString text = textOf(imported + "/configuration.st");
        QVERIFY(text.contains("{attribute 'shared' := 'write'} CNT : INT;") &&
                text.contains("{attribute 'shared' := 'read'} CNT : INT;"));
        QVERIFY(runProgram({"import", exported, imported}).errors.contains("needs a new or empty folder"));
    }

    void badXmlGetsItsLineAndCause_data() {
        QTest::addColumn<QString>("text");
        QTest::addColumn<QString>("expected");
        const QString good = textOf(vendorFile());
        QTest::newRow("unclosed") << QString(good).remove("</coordinateInfo>")
                                  << ":6:5: .*<coordinateInfo> is not closed";
        QTest::newRow("cut short") << good.left(good.indexOf("<types>")) << ":7:\\d+: .*<project> is not closed";
        QTest::newRow("an entity") << QString(good).replace("Night", "&night;") << ":4:\\d+: .*undefined entity";
        QTest::newRow("a DOCTYPE") << QString(good).replace("<project", "<!DOCTYPE p [<!ENTITY night \"x\">]><project")
                                   << ":2:\\d+: .*never expanded";
        QTest::newRow("another kind") << "<html/>" << ":1:1: .*not a PLCopen";
        QTest::newRow("deep") << QString("<a>").repeated(100'000) << ":1:\\d+: .*limit of 200";
        QTest::newRow("an id twice") << QString(good).replace("\"20000000000\"", "\"10000000004\"")
                                     << ":64:\\d+: .*used twice";
    }

    void badXmlGetsItsLineAndCause() {
        QFETCH(QString, text);
        QFETCH(QString, expected);
        const QString file = stored(text), destination = fresh();
        for (const QStringList& command : {QStringList{"check", file}, QStringList{"import", file, destination}}) {
            const Outcome outcome = runProgram(command);
            QVERIFY2(outcome.status == 1 && outcome.errors.contains(QRegularExpression(expected)),
                     qPrintable(outcome.errors));
        }
        QVERIFY(!QFile::exists(destination));
    }

    void otherToolsSamples_data() {
        QTest::addColumn<QString>("file");
        const QFileInfoList samples = QDir(sharedPath("plcopen")).entryInfoList({"ok-*.xml", "open-*.xml"});
        if (samples.isEmpty()) QSKIP("The third-party samples and the schema are not beside the checkout.");
        for (const QFileInfo& sample : samples) QTest::newRow(qPrintable(sample.baseName())) << sample.filePath();
        QTest::newRow("ok-our-own") << vendorFile();
    }

    void otherToolsSamples() {
        QFETCH(QString, file);
        QString report;
        const QString exported = roundTrip(file, report), again = fresh();
        QCOMPARE(schemaErrors(exported), "");
        QCOMPARE(textOf(exported).count("<pou "), textOf(file).count("<pou "));
        QCOMPARE(report.count(" in LD") + report.count(" in IL") + report.count(" in SFC"),
                 textOf(file).count(QRegularExpression("<(LD|IL|SFC)>")));
        const bool compiles = runProgram({"check", file}).status == 0;
        QVERIFY2(report.contains("The project compiles") == compiles, qPrintable(report));
        QVERIFY(compiles || QString(QTest::currentDataTag()).startsWith("open-"));
        QCOMPARE(runProgram({"import", exported, again}).status, 0);
        const QStringList printing = compiles ? everythingIn(file) : QStringList();
        for (const char* cycles : {"1", "2", "3", "10", "500"}) {
            if (printing.isEmpty()) break;
            const Outcome first = runProgram(QStringList{"run", file, "--cycles", cycles} + printing);
            QVERIFY2(first.status == 0, qPrintable(first.errors));
            QCOMPARE(runProgram(QStringList{"run", again, "--cycles", cycles} + printing).output, first.output);
        }
    }
};

QTEST_GUILESS_MAIN(ExchangeTest)
#include "exchange_test.moc"
