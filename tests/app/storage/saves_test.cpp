// Every kind of save, on a disk that is really full, and with a real SIGKILL at each of its system calls.

#include <sched.h>
#include <sys/mount.h>

#include <QProcess>
#include <QStandardPaths>
#include <QTest>
#include <filesystem>
#include <fstream>

#include "editors/document/workspace.h"
#include "runtime/boot/api/signing.h"
#include "runtime/unit/files.h"
#include "tests/support/isolation.h"
#include "tests/support/paths.h"
#include "tests/upgrade/rig/rig.h"
#include "upgrade/history/history.h"

using namespace bumpless;
using namespace bumpless::test;

namespace {

bool ownMounts = false;

const QStringList kCalls{"write", "pwrite64", "fsync", "fdatasync", "rename", "unlink"};

QString sample(const QString& name) { return sourcePath("tests/app/storage/samples/" + name); }
std::string contentOf(const QString& path) { return unit::readFile(path.toStdString()).value_or(""); }

QStringList killAt(const QString& call, int count) {
    return {"-f", "-e", "trace=" + call, "-e", QString("inject=%1:signal=KILL:when=%2").arg(call).arg(count)};
}

/// False if it ended before that call.
bool runKilled(const QString& call, int count, const QStringList& arguments) {
    QProcess strace;
    strace.start("strace", killAt(call, count) + QStringList{programPath("bumpless")} + arguments);
    strace.waitForFinished();
    return strace.exitStatus() == QProcess::CrashExit;
}

/// Kills a running process at that call on that file.
class Trap {
public:
    Trap(int pid, const QString& call, const std::string& file) {
        strace_.setReadChannel(QProcess::StandardError);
        strace_.start("strace", killAt(call, 1) + QStringList{"-P", file.c_str(), "-p", QString::number(pid)});
        strace_.waitForReadyRead();
        isSet = strace_.readAll().contains("attached");
    }
    bool hasSprung() {
        return (strace_.waitForFinished() || strace_.state() == QProcess::NotRunning) &&
               strace_.readAll().contains("killed by SIGKILL");
    }

    bool isSet = false;

private:
    QProcess strace_;
};

/// While it lives, temporary folders lie on a small disk of their own.
class SmallDisk {
public:
    SmallDisk() {
        if (mount("none", qPrintable(root_.path()), "tmpfs", 0, "size=64m") != 0)
            unit::throwSystemError("cannot mount");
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

#define NEED_A_SMALL_DISK() \
    if (!ownMounts) QSKIP("mount namespaces are not allowed here")
#define NEED_STRACE() \
    if (QProcess::execute("strace", {"-o", "/dev/null", "true"}) != 0) QSKIP("strace does not work here")

class SavesTest : public QObject {
    Q_OBJECT

    QTemporaryDir root_;

    void addFileCommands() {
        const QString key = root_.filePath("signing.key");
        unit::replaceFile(key.toStdString(), boot::makeSigningKey());
        QTest::addColumn<QStringList>("command");
        QTest::newRow("image") << QStringList{"build", sample("project"), "-o"};
        QTest::newRow("PLCopen file") << QStringList{"export", sample("project"), "-o"};
        QTest::newRow("package") << QStringList{
            "package", programPath("bumpless-runtime"), "--version", "2", "--key", key, "-o"};
    }

    static QStringList record(const StationFixture& station, const QString& archive) {
        return {"trend", "record",  "P.scans", "--to",  station.folder(), "--archive",
                archive, "--every", "50ms",    "--for", "100ms"};
    }

    static bool keepsTheSample(const QString& archive) {
        const auto rowsOf = [](const QString& file) {
            return runBumpless({"trend", "export", "--archive", file, "P.scans"}).out;
        };
        QTemporaryDir folder;
        QFile::copy(sample("archive.sqlite"), folder.filePath("copy"));
        const QString old = rowsOf(folder.filePath("copy"));
        return old.count('\n') > 700 && rowsOf(archive).startsWith(old);
    }

private slots:
    void initTestCase() { QStandardPaths::setTestModeEnabled(true); }

    void aKilledCommandLeavesTheOldFileOrTheNew_data() { addFileCommands(); }
    void aKilledCommandLeavesTheOldFileOrTheNew() {
        NEED_STRACE();
        QFETCH(QStringList, command);
        const QString file = root_.filePath("output");
        QCOMPARE(runBumpless(command << file).exitCode, 0);
        const std::size_t whole = contentOf(file).size();
        int kills = 0;
        for (const QString& call : kCalls) {
            for (int count = 1; unit::replaceFile(file.toStdString(), "old"), runKilled(call, count, command);
                 ++count, ++kills) {
                QVERIFY2(contentOf(file) == "old" || contentOf(file).size() == whole, qPrintable(call));
            }
        }
        QVERIFY(kills >= 3);
    }

    void aKilledImportIsNotTakenForAProject() {
        NEED_STRACE();
        const QString xml = root_.filePath("tank.xml");
        QCOMPARE(runBumpless({"export", sourcePath("resources/examples/tank"), "-o", xml}).exitCode, 0);
        for (const int count : {1, 3}) {
            const QString folder = root_.filePath(QString("import%1").arg(count));
            QVERIFY(runKilled("rename", count, {"import", xml, folder}));
            QVERIFY(runBumpless({"check", folder}).err.contains("cut short"));
            QVERIFY(runBumpless({"import", xml, folder}).out.contains("The project compiles"));
            QCOMPARE(runBumpless({"check", folder}).exitCode, 0);
        }
    }

    void aKilledCreationOfAStationCanBeRepeated() {
        NEED_STRACE();
        int count = 1;
        for (;; ++count) {
            const QString folder = root_.filePath(QString("station%1").arg(count));
            if (!runKilled("rename", count, {"station", "create", folder})) break;
            const CommandResult start = runBumpless({"station", "start", folder});
            runBumpless({"station", "stop", folder});
            QCOMPARE(start.err, "");
        }
        QVERIFY(count > 5);
    }

    void aKilledRecorderKeepsWhatWasArchived() {
        NEED_STRACE();
        const StationFixture station;
        QCOMPARE(station.run({"download", sample("project")}).exitCode, 0);
        const QString archive = root_.filePath("archive");
        QFile::copy(sample("archive.sqlite"), archive);
        QFile::setPermissions(archive, QFile::ReadOwner | QFile::WriteOwner);
        for (const int count : {1, 2, 3, 5, 8, 13}) {
            QVERIFY(runKilled("pwrite64", count, record(station, archive)));
            QVERIFY(keepsTheSample(archive));
        }
        QCOMPARE(runBumpless(record(station, archive)).exitCode, 0);
        QVERIFY(keepsTheSample(archive));
    }

    void aRuntimeKilledInASaveComesBack_data() {
        QTest::addColumn<QString>("call");
        QTest::addColumn<QString>("file");
        for (const char* file : {"application.image", "retained.latest", "retained.data"}) {
            for (const char* call : {"write", "rename"}) QTest::addRow("%s, %s", file, call) << call << file;
        }
    }
    void aRuntimeKilledInASaveComesBack() {
        QFETCH(QString, call);
        QFETCH(QString, file);
        StationFixture station;
        link::Client client(station.target());
        const auto program = [](const std::string& more) {
            return Program{"PROGRAM P VAR RETAIN recipe, scans : DINT; END_VAR scans := scans + 1;" + more +
                           " END_PROGRAM"}
                .image();
        };
        client.download(program(""));
        Variables(client).write("P.recipe", "42");
        station.stop();  // so that the value has been saved before the trap is set
        station.start();
        const auto pid = client.status().pid;
        Trap trap(pid, call, (station.folder() + "/A/" + file + ".new").toStdString());
        if (!trap.isSet) QSKIP("strace may not attach to a process here");
        if (file == "application.image") QVERIFY_THROWS_EXCEPTION(link::Error, client.download(program("scans := 0;")));
        QVERIFY(trap.hasSprung());
        await("the restart", [&] { return client.status().pid != pid && !client.status().cores.empty(); });
        QCOMPARE(Variables(client).read("P.recipe"), "42");
    }

    void aBootProgramKilledInASaveLetsTheUpgradeBeRepeated() {
        const UpgradeRig rig;
        const QStringList upgrade{"upgrade", rig.package("2.0"), "--yes"};
        for (const char* file : {"upgrade.journal.new", "slots.json.new", "slot1/package.new"}) {
            const std::string standby = rig.settle().standby()->name;
            Trap trap(unit::lockHolder(rig.unitFile(standby, "boot.lock")), "write", rig.unitFile(standby, file));
            if (!trap.isSet) QSKIP("strace may not attach to a process here");
            QCOMPARE(rig.station.run(upgrade).exitCode, 1);
            QVERIFY2(trap.hasSprung(), file);
            QCOMPARE(runBumpless({"station", "start", rig.station.folder()}).exitCode, 0);
        }
        rig.settle();
        QCOMPARE(rig.station.run(upgrade).err, "");
        QCOMPARE(rig.bumpsSince(0), "");
    }

    void aFullDiskLeavesTheOldFile_data() { addFileCommands(); }
    void aFullDiskLeavesTheOldFile() {
        NEED_A_SMALL_DISK();
        QFETCH(QStringList, command);
        const SmallDisk disk;
        unit::replaceFile(disk.path("output").toStdString(), "old");
        disk.fill();
        const CommandResult result = runBumpless(command << disk.path("output"));
        QCOMPARE(result.exitCode, 1);
        QVERIFY2(result.err.contains(disk.path("output") + ": No space left"), qPrintable(result.err));
        QCOMPARE(contentOf(disk.path("output")), "old");
        QCOMPARE(QDir(disk.path("")).entryList(QDir::Files), QStringList({"ballast", "output"}));
    }

    void aFullDiskLosesNothingOfAnOpenProject() {
        NEED_A_SMALL_DISK();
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

    void aFullDiskLosesNothingOfArchiveAndHistory() {
        NEED_A_SMALL_DISK();
        const StationFixture station;
        QCOMPARE(station.run({"download", sample("project")}).exitCode, 0);
        const SmallDisk disk;
        for (const char* name : {"archive.sqlite", "upgrades.sqlite"})
            unit::replaceFile(disk.path(name).toStdString(), contentOf(sample(name)));
        upgrade::History history(disk.path("upgrades.sqlite").toStdString());
        upgrade::History::Item item = history.items().at(0);
        item.journal.id = "another";
        disk.fill();
        QVERIFY_THROWS_EXCEPTION(sqlite::Error, history.keep(item));
        const CommandResult result = runBumpless(record(station, disk.path("archive.sqlite")));
        QVERIFY2(result.exitCode == 1 && result.err.contains("archive.sqlite"), qPrintable(result.err));
        disk.makeRoom();
        QCOMPARE(history.items().size(), 1U);
        QVERIFY(keepsTheSample(disk.path("archive.sqlite")));
    }

    void aPairControlsAndRestartsOnAFullDisk() {
        NEED_A_SMALL_DISK();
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
};

int main(int argc, char** argv) {
    ownMounts = isolate(CLONE_NEWNS) && mount(nullptr, "/", nullptr, MS_REC | MS_PRIVATE, nullptr) == 0;
    const QCoreApplication application(argc, argv);
    SavesTest test;
    return QTest::qExec(&test, argc, argv);
}

#include "saves_test.moc"
