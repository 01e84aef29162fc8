// Every kind of save, on a disk that is really full.

#include <sched.h>
#include <sys/mount.h>

#include <QAction>
#include <QApplication>
#include <QFileDialog>
#include <QSignalSpy>
#include <filesystem>
#include <fstream>

#include "editors/document/workspace.h"
#include "monitor/views/trends/historian.h"
#include "monitor/views/trends/trend_page.h"
#include "tests/support/command_line.h"
#include "tests/support/files.h"
#include "tests/support/isolation.h"
#include "tests/support/waiting.h"
#include "tests/system/storage/saves.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

bool ownMounts = false;

/// While it lives, temporary folders lie on a small disk of their own.
class SmallDisk {
public:
    SmallDisk() {
        if (mount("none", qPrintable(root_.path()), "tmpfs", 0, "size=64m") != 0)
            os::throwSystemError(msg("cannot mount"));
        qputenv("TMPDIR", root_.path().toUtf8());
    }
    ~SmallDisk() {
        qputenv("TMPDIR", before_);
        umount2(qPrintable(root_.path()), MNT_DETACH);
    }

    QString path(const QString& name) const { return root_.filePath(name); }
    void fill() const {
        std::ofstream ballast(path("ballast").toStdString(), std::ios::app);
        for (const std::string page(4096, 'x'); ballast << page << std::flush;) {
        }
    }
    void makeRoom() const { QFile::remove(path("ballast")); }

private:
    const QByteArray before_ = qgetenv("TMPDIR");
    QTemporaryDir root_;
};

}  // namespace

class FullDiskTest : public QObject {
    Q_OBJECT

    QTemporaryDir root_;

private slots:
    void init() {
        if (!ownMounts) QSKIP("mount namespaces are not allowed here");
        qputenv("XDG_DATA_HOME", root_.path().toUtf8());
    }

    void aFullDiskLeavesTheOldFile_data() { addFileCommands(root_); }
    void aFullDiskLeavesTheOldFile() {
        QFETCH(QStringList, command);
        const SmallDisk disk;
        os::replaceFile(disk.path("output").toStdString(), "old");
        disk.fill();
        const CommandResult result = runBumpless(command << disk.path("output"));
        QCOMPARE(result.exitCode, 1);
        QVERIFY2(result.err.contains(disk.path("output") + ": No space left"), qPrintable(result.err));
        QCOMPARE(contentOf(disk.path("output")), "old");
        QCOMPARE(QDir(disk.path("")).entryList(QDir::Files), QStringList({"ballast", "output"}));
    }

    void aFullDiskLosesNothingOfAnOpenProject() {
        const SmallDisk disk;
        std::filesystem::copy(sample("project").toStdString(), disk.path("project").toStdString());
        Workspace workspace(disk.path("project"));
        workspace.applyUnchecked("comment", {{{0, 0, 0}, "// new\n"}});
        disk.fill();
        QVERIFY_THROWS_EXCEPTION(std::runtime_error, workspace.save());
        QVERIFY(!workspace.history().isClean());
        QCOMPARE(contentOf(disk.path("project/main.st")), contentOf(sample("project/main.st")));
        disk.makeRoom();
        workspace.save();
        QCOMPARE(contentOf(disk.path("project/main.st")), "// new\n" + contentOf(sample("project/main.st")));
    }

    void aFullDiskLeavesTheLastRecoveryCopy() {
        const SmallDisk disk;
        qputenv("XDG_DATA_HOME", disk.path("").toUtf8());
        const RecoveryCopy copy("/project");
        copy.keep({{"a.st", "old"}});
        disk.fill();
        QTest::ignoreMessage(QtWarningMsg, QRegularExpression("No space left"));
        copy.keep({{"a.st", "new"}});
        QCOMPARE(copy.read().value("a.st"), "old");
    }

    void aFullDiskLeavesTheOldExportOfATrend() {
        const SmallDisk disk;
        const QString archive = root_.filePath("shown.sqlite"), output = disk.path("output");
        os::replaceFile(archive.toStdString(), contentOf(sample("archive.sqlite")));
        os::replaceFile(output.toStdString(), "old");
        Historian historian;
        historian.follow(archive);
        TrendPage page(historian, TrendPage::Access::Look);
        page.show();
        QVERIFY(QTest::qWaitForWindowExposed(&page));
        QSignalSpy failures(&historian, &Historian::failed);
        disk.fill();
        for (QAction* action : page.findChildren<QAction*>()) {
            if (!action->text().contains(QRegularExpression("Records in view|Picture"))) continue;
            action->trigger();
            Q_EMIT page.findChildren<QFileDialog*>().last()->fileSelected(output);
        }
        await("both errors", [&] { return failures.size() == 2; });
        for (const QVariantList& failure : failures) QVERIFY(failure[0].toString().contains("No space left"));
        QCOMPARE(contentOf(output), "old");
    }

    void aFullDiskLosesNothingOfArchiveAndHistory() {
        const StationFixture station;
        QCOMPARE(station.run({"download", sample("project")}).exitCode, 0);
        const SmallDisk disk;
        for (const char* name : {"archive.sqlite", "upgrades.sqlite"})
            os::replaceFile(disk.path(name).toStdString(), contentOf(sample(name)));
        disk.fill();
        QVERIFY_THROWS_EXCEPTION(sqlite::Error, addToHistory(disk.path("upgrades.sqlite")));
        const CommandResult result = runBumpless(record(station, disk.path("archive.sqlite")));
        QVERIFY2(result.exitCode == 1 && result.err.contains("archive.sqlite"), qPrintable(result.err));
        disk.makeRoom();
        QCOMPARE(upgrade::History(disk.path("upgrades.sqlite").toStdString()).items().size(), 1U);
        QVERIFY(keepsTheSample(disk.path("archive.sqlite")));
    }

    void aPairControlsAndRestartsOnAFullDisk() {
        const SmallDisk disk;
        UpgradeRig rig;
        const QString package = rig.package("2.0");
        disk.fill();
        const CommandResult check = rig.station.run({"upgrade", package, "--check"});
        QVERIFY2(check.exitCode == 1 && check.out.contains("has 0 MiB of storage"), qPrintable(check.out));
        const CommandResult download = rig.station.run({"download", sample("project")});
        QVERIFY2(download.err.contains("No space left"), qPrintable(download.err));
        QCOMPARE(rig.bumpsSince(0), "");

        rig.station.stop();
        disk.fill();
        rig.station.start();
        QCOMPARE(rig.bumpsSince(rig.plant.count()), "");
    }

    void aFullDiskLeavesTheAccounts() {
        const SmallDisk disk;
        const QStringList change = prepareAccountChange(disk.path("station"));
        const std::string before = contentOf(disk.path("station/A/accounts.json"));
        disk.fill();
        QVERIFY(runBumpless(change).err.contains("No space left"));
        QCOMPARE(contentOf(disk.path("station/A/accounts.json")), before);
        disk.makeRoom();
        QCOMPARE(runBumpless(change).err, "");
    }
};

int main(int argc, char** argv) {
    ownMounts = isolate(CLONE_NEWNS) && mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr) == 0;
    const QApplication application(argc, argv);
    FullDiskTest test;
    return QTest::qExec(&test, argc, argv);
}

#include "full_disk_test.moc"
