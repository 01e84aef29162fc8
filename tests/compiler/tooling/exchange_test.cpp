#include <QDir>
#include <QTemporaryDir>
#include <QTest>

#include "compiler/analysis/analyse.h"
#include "compiler/project/project.h"
#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/files.h"
#include "tests/support/paths.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

QString textOf(const QString& path) { return QString::fromStdString(contentOf(path)); }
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
        writeFile(path, text.toStdString());
        return path;
    }

    /// Returns the export of the imported folder.
    QString roundTrip(const QString& file, QString& report) {
        const QString project = fresh(), exported = fresh(".xml");
        const CommandResult imported = runBumpless({"import", file, project});
        report = imported.out + imported.err + runBumpless({"export", project, "-o", exported}).err;
        return exported;
    }

private Q_SLOTS:
    void readsWhatVendorsKeepInAddData() {
        const CommandResult result = runBumpless({"run", vendorFile(), "--cycles", "3", "--print", "Main.elapsed",
                                                  "--print", "Main.done", "--print", "phase"});
        QCOMPARE(result.out, "Main.elapsed = T#100ms\nMain.done = FALSE\nphase = Mixing\n");
        QVERIFY2(result.err.contains("warning: the task calls 'Absent'"), qPrintable(result.err));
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
        const CommandResult result = runBumpless({"check", stored(needed)});
        QCOMPARE(result.exitCode, 1);
        QCOMPARE(result.err.count("error:"), 1);
        QVERIFY2(result.err.contains("needs 'Legacy', but IL cannot be compiled"), qPrintable(result.err));
    }

    void sharedAttributesSurvive() {
        const QString exported = fresh(".xml"), imported = fresh();
        QCOMPARE(runBumpless({"export", sourcePath("resources/examples/pulse-counter"), "-o", exported}).exitCode, 0);
        QCOMPARE(runBumpless({"import", exported, imported}).exitCode, 0);
        const QString text = textOf(imported + "/configuration.st");
        QVERIFY(text.contains("{attribute 'shared' := 'write'} CNT : INT;") &&
                text.contains("{attribute 'shared' := 'read'} CNT : INT;"));
        QVERIFY(runBumpless({"import", exported, imported}).err.contains("needs a new or empty folder"));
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
            const CommandResult result = runBumpless(command);
            QVERIFY2(result.exitCode == 1 && result.err.contains(QRegularExpression(expected)), qPrintable(result.err));
        }
        QVERIFY(!QFile::exists(destination));
    }

    void otherToolsSamples_data() {
        NEED_SHARED(kPlcopenSchema);
        QTest::addColumn<QString>("file");
        const QFileInfoList samples = QDir(sharedPath("plcopen")).entryInfoList({"ok-*.xml", "open-*.xml"});
        QVERIFY(!samples.isEmpty());
        for (const QFileInfo& sample : samples) QTest::newRow(qPrintable(sample.baseName())) << sample.filePath();
        QTest::newRow("ok-our-own") << vendorFile();
    }

    void otherToolsSamples() {
        QFETCH(QString, file);
        QString report;
        const QString exported = roundTrip(file, report), again = fresh();
        QCOMPARE(schemaErrors({exported}), "");
        QCOMPARE(textOf(exported).count("<pou "), textOf(file).count("<pou "));
        QCOMPARE(report.count(" in LD") + report.count(" in IL") + report.count(" in SFC"),
                 textOf(file).count(QRegularExpression("<(LD|IL|SFC)>")));
        const bool compiles = runBumpless({"check", file}).exitCode == 0;
        QVERIFY2(report.contains("The project compiles") == compiles, qPrintable(report));
        QVERIFY(compiles || QString(QTest::currentDataTag()).startsWith("open-"));
        QCOMPARE(runBumpless({"import", exported, again}).exitCode, 0);
        const QStringList printing = compiles ? everythingIn(file) : QStringList();
        for (const char* cycles : {"1", "2", "3", "10", "500"}) {
            if (printing.isEmpty()) break;
            const CommandResult first = runBumpless(QStringList{"run", file, "--cycles", cycles} + printing);
            QVERIFY2(first.exitCode == 0, qPrintable(first.err));
            QCOMPARE(runBumpless(QStringList{"run", again, "--cycles", cycles} + printing).out, first.out);
        }
    }
};

QTEST_GUILESS_MAIN(ExchangeTest)
#include "exchange_test.moc"
