#include <QFile>
#include <QTemporaryDir>
#include <QTest>

#include "tests/support/checks.h"
#include "tests/support/command_line.h"
#include "tests/support/files.h"
#include "tests/support/paths.h"

using namespace bumpless::test;

class InstalledTest : public QObject {
    Q_OBJECT

    QTemporaryDir root_;
    const QString prefix_ = root_.filePath("moved elsewhere");

private slots:
    void initTestCase() {
        const CommandResult install =
            runProgram("cmake", {"--install", programPath(".."), "--prefix", root_.filePath("first")});
        QCOMPARE(install.err, "");
        QVERIFY(QFile::rename(root_.filePath("first"), prefix_));
    }

    void theDemoAndAnUpgradeRunFromWhereverTheTreeLies() {
        const CommandResult trial = runProgram(sourcePath("resources/packaging/try-installed"), {prefix_});
        QVERIFY2(trial.exitCode == 0, qPrintable(trial.out + trial.err));
        QVERIFY(trial.out.contains("Level = "));
    }

    void theShellCompletes_data() {
        QTest::addColumn<QStringList>("typed");
        QTest::addColumn<QString>("offered");
        QTest::newRow("a command") << QStringList{"sw"} << "switchover";
        QTest::newRow("one of a group") << QStringList{"station", "cr"} << "create";
        QTest::newRow("an option") << QStringList{"download", "tank", "--onl"} << "--online";
        QTest::newRow("a kind") << QStringList{"station", "start", "x", "--kind", "v"} << "vm vm-pair";
        QTest::newRow("a file, which is left to the shell") << QStringList{"check", "s"} << "";
    }
    void theShellCompletes() {
        QFETCH(QStringList, typed);
        QFETCH(QString, offered);
        const QString script =
            R"(. "$0"; COMP_WORDS=(bumpless "$@"); COMP_CWORD=$#; _bumpless; echo "${COMPREPLY[*]}")";
        const QString completion = prefix_ + "/share/bash-completion/completions/bumpless";
        QCOMPARE(runProgram("bash", QStringList{"-c", script, completion} + typed).out, offered + "\n");
    }

    void theServiceNamesTheInstalledProgram() {
        VERIFY_CONTAINS(contentOf(prefix_ + "/lib/systemd/system/bumpless-controller.service").c_str(),
                        "ExecStart=" + root_.filePath("first/bin/bumpless-boot"));
    }
};

QTEST_GUILESS_MAIN(InstalledTest)
#include "installed_test.moc"
