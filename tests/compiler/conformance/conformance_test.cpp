// Runs each program in cases/ through the command line. A case's first comments say what must happen:
// `cycles: N` with `expect: NAME = VALUE`, or `error: line N`.

#include <QDir>
#include <QJsonDocument>
#include <QJsonObject>
#include <QRegularExpression>
#include <QTemporaryDir>
#include <QTest>
#include <algorithm>
#include <cmath>

#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/files.h"
#include "tests/support/paths.h"

using namespace bumpless::test;

namespace {

QFileInfoList allCases() { return QDir(sourcePath("tests/compiler/conformance/cases")).entryInfoList({"*.st"}); }

QList<QRegularExpressionMatch> directives(const QString& source, const QString& pattern) {
    QList<QRegularExpressionMatch> matches;
    for (const QRegularExpressionMatch& match : QRegularExpression("\\(\\* " + pattern + " \\*\\)").globalMatch(source))
        matches << match;
    return matches;
}

/// Qt reads JSON numbers beyond 63 bits as reals, so whole numbers are compared as text.
bool hasValue(const QByteArray& json, const QString& name, const QString& expected) {
    const QJsonValue value = QJsonDocument::fromJson(json).object().value(name);
    if (expected == "TRUE" || expected == "FALSE") return value == QJsonValue(expected == "TRUE");
    if (expected.startsWith('\'')) return value == QJsonValue(expected.mid(1, expected.size() - 2));
    if (expected.contains('#')) return value == QJsonValue(expected);
    if (expected.contains('.'))
        return value.isDouble() &&
               std::abs(value.toDouble() - expected.toDouble()) <= std::max(1e-5 * std::abs(expected.toDouble()), 1e-9);
    return QString::fromUtf8(json).contains(
        QRegularExpression('"' + QRegularExpression::escape(name) + "\"\\s*:\\s*" + expected + "\\s*[,}]"));
}

}  // namespace

class ConformanceTest : public QObject {
    Q_OBJECT

    QTemporaryDir exports_;

private Q_SLOTS:
    void behaves_data() {
        QTest::addColumn<QString>("path");
        const QFileInfoList cases = allCases();
        QVERIFY(!cases.isEmpty());
        for (const QFileInfo& file : cases) QTest::newRow(qPrintable(file.baseName())) << file.filePath();
    }

    void behaves() {
        QFETCH(QString, path);
        const QString source = QString::fromStdString(contentOf(path));
        const auto errors = directives(source, "error: line (\\d+)");
        const auto expectations = directives(source, "expect: (\\S+) = (.*)");
        QVERIFY(errors.isEmpty() != expectations.isEmpty());

        QStringList arguments{errors.isEmpty() ? "run" : "check", path};
        for (const auto& cycles : directives(source, "cycles: (\\d+)"))
            arguments << "--json" << "--cycles" << cycles.captured(1);
        for (const auto& expectation : expectations) arguments << "--print" << expectation.captured(1);
        const CommandResult result = runBumpless(arguments);
        const QByteArray output = result.out.toUtf8(), everything = output + result.err.toUtf8();
        QVERIFY2(result.exitCode == (errors.isEmpty() ? 0 : 1), everything);

        for (const auto& error : errors)
            QVERIFY2(QString::fromUtf8(everything)
                         .contains(QRegularExpression("\\.st:" + error.captured(1) + ":\\d+: error: ")),
                     everything);
        for (const auto& expectation : expectations)
            QVERIFY2(hasValue(output, expectation.captured(1), expectation.captured(2)),
                     expectation.captured().toUtf8() + " but " + output);
        if (!errors.isEmpty()) return;
        for (const char* engine : {"--engine=native", "--engine=interpreter"}) {
            const CommandResult again = runBumpless(arguments + QStringList{engine});
            QVERIFY2(again.exitCode == 0 && again.out == result.out, engine + (again.out + again.err).toUtf8());
        }

        // The same comes out of its export, whether that is run as it is or imported first.
        const QTemporaryDir folder;
        const QString exported = exports_.filePath(QFileInfo(path).baseName() + ".xml"),
                      imported = folder.filePath("imported");
        QCOMPARE(runBumpless({"export", path, "-o", exported}).err, "");
        QCOMPARE(runBumpless({"import", exported, imported}).err, "");
        for (const QString& twin : {exported, imported}) {
            arguments[1] = twin;
            const CommandResult again = runBumpless(arguments);
            QVERIFY2(again.out == result.out, qPrintable(again.out + again.err));
        }
    }

    void exportsFitTheSchema() {
        NEED_SHARED(kPlcopenSchema);
        QStringList files;
        for (const QFileInfo& file : QDir(exports_.path()).entryInfoList({"*.xml"})) files << file.filePath();
        if (files.isEmpty()) QSKIP("it checks what behaves() has exported");
        QCOMPARE(schemaErrors(files), "");
    }
};

QTEST_GUILESS_MAIN(ConformanceTest)
#include "conformance_test.moc"
