// What an earlier release has stored must open, and what a later one has stored must be left alone.
// A release that changes a format adds samples of its own, and changes none of these.

#include <QTest>
#include <filesystem>

#include "app/local_station/guest/settings.h"
#include "editors/document/recovery_copy.h"
#include "runtime/linux/boot/api/package.h"
#include "runtime/linux/os/files.h"
#include "runtime/linux/unit/secrets.h"
#include "tests/support/files.h"
#include "tests/support/paths.h"
#include "tests/support/stations/counter_rig.h"
#include "tests/support/stations/station_fixture.h"
#include "upgrade/procedure/history.h"
#include "upgrade/procedure/station_connection.h"

using namespace bumpless;
using namespace bumpless::test;

class FormatsTest : public QObject {
    Q_OBJECT

    std::optional<QTemporaryDir> root_;

    QString path(const QString& name) const { return root_->filePath(name); }
    std::string file(const QString& name) const { return path(name).toStdString(); }
    std::string content(const QString& name) const { return contentOf(file(name)); }

    std::string edit(const QString& name, const std::string& old, const std::string& replacement) const {
        std::string text = content(name);
        os::replaceFile(file(name), text.replace(text.find(old), old.size(), replacement));
        return text;
    }

    /// Images, packages and retained data have their format after eight letters, and SQLite has it at 63.
    std::string setFormat(const QString& name, std::size_t offset) const {
        std::string bytes = content(name);
        bytes.at(offset) = 99;
        os::replaceFile(file(name), bytes);
        return bytes;
    }

    /// The sample has no private key, so it gets a new identity.
    CommandResult startStation() const {
        auto credentials = unit::load<unit::Credentials>(file("station/credentials.json")).value();
        credentials.fingerprint = unit::createIdentity({file("station/A")});
        unit::save(file("station/credentials.json"), credentials);
        for (const QString name : {"/key.pem", "/certificate.pem"})
            QFile::copy(path("station/A" + name), path("station/B" + name));
        return runBumpless({"station", "start", path("station")});
    }

    CommandResult onStation(const QStringList& arguments) const {
        return runBumpless(arguments + QStringList{"--to", path("station")});
    }

private slots:
    void init() {
        root_.emplace();
        std::filesystem::copy(sourcePath("tests/system/storage/samples").toStdString(), file(""),
                              std::filesystem::copy_options::recursive);
    }

    void cleanup() { runBumpless({"station", "stop", path("station")}); }

    void aProjectOpens() {
        QCOMPARE(runBumpless({"run", path("project"), "--cycles", "5", "--print", "P.half"}).out, "P.half = 2.5\n");
    }

    void aStationResumesWithItsAccountImageRetainedDataAndJournal() {
        QCOMPARE(startStation().err, "");
        QCOMPARE(onStation({"read", "P.recipe"}).out, "P.recipe = 'Pale ale'\n");
        const auto station =
            upgrade::StationConnection(client::Target::fromStation(file("station")), "the test").look();
        QVERIFY(station.journal && station.journal->kind == upgrade::Kind::Rollback);
        QCOMPARE(station.journal->from.version, "2.0");
        QCOMPARE(station.journal->entries.size(), 6U);
        QCOMPARE(onStation({"download", path("project"), "--online"}).exitCode, 0);
    }

    void anArchiveOpens() {
        const QStringList rows =
            runBumpless({"trend", "export", "--archive", path("archive.sqlite")}).out.trimmed().split('\n');
        QCOMPARE(rows.size(), 702);
        QCOMPARE(rows[1].trimmed(), "2026-12-18T19:25:55.105Z,77,38.5");
        QCOMPARE(rows.last(), "2026-12-18T19:27:05.105Z,1476,738");
    }

    void aPackageOpens() {
        const boot::Package package(content("sample.package"));
        QCOMPARE(package.software().version, "1.0");
        QCOMPARE(package.executable(), "#!/bin/sh\nexit 0\n");
    }

    void anUpgradeHistoryOpens() {
        const auto items = upgrade::History(file("upgrades.sqlite")).items();
        QCOMPARE(items.size(), 1U);
        QCOMPARE(items[0].journal.outcome, upgrade::Outcome::Done);
        QCOMPARE(items[0].journal.checks.size(), 7U);
    }

    void pinsGuestSettingsAndDelayRunsOpenUnlessTheyAreNewer() {
        qputenv("XDG_CONFIG_HOME", root_->path().toUtf8());
        QVERIFY(runBumpless({"trust", "list"}).out.contains("127.0.0.1:4840  0123456789abcdef"));
        const std::string pins = edit("bumpless/known-stations.json", "\"format\": 1", "\"format\": 99");
        QVERIFY(runBumpless({"trust", "forget", "127.0.0.1:4840"}).err.contains("newer version"));
        QCOMPARE(content("bumpless/known-stations.json"), pins);

        QCOMPARE(guest::loadSettings({file("guest")}).memoryMb, 384U);
        edit("guest/guest.json", "\"format\": 1", "\"format\": 99");
        QVERIFY_THROWS_EXCEPTION(std::runtime_error, guest::loadSettings({file("guest")}));

        QVERIFY(runBumpless({"delay", "show", path("delay.json")}).out.contains("Kessel Süd"));
        edit("delay.json", "\"format\": 1", "\"format\": 99");
        QVERIFY(runBumpless({"delay", "show", path("delay.json")}).err.contains("newer version"));
    }

    void aRecoveryCopyOpensAndANewerOneIsLeftAlone() {
        qputenv("XDG_DATA_HOME", root_->path().toUtf8());
        QDir(root_->path()).mkdir(QCoreApplication::applicationName());
        const QString folder = QCoreApplication::applicationName() + "/recovery/";
        std::filesystem::rename(file("recovery"), file(folder));
        const QString name = folder + QDir(path(folder)).entryList(QDir::Files).at(0);
        QCOMPARE(RecoveryCopy("/plant").read().value("/plant/main.st"), "// unsaved\n");

        const std::string newer = edit(name, "\"format\": 1", "\"format\": 99");
        const RecoveryCopy copy("/plant");
        QVERIFY(copy.read().isEmpty());
        copy.keep({{"/plant/main.st", "// other\n"}});
        QCOMPARE(RecoveryCopy("/plant").read().value("/plant/main.st"), "// other\n");
        copy.keep({});
        QCOMPARE(content(name), newer);
    }

    void newerFilesOfTheWorkstationAreRefusedUntouched() {
        const std::string project = edit("project/project.json", "\"format\": 1", "\"format\": 99");
        QVERIFY(runBumpless({"check", path("project")}).err.contains("format 99"));
        QCOMPARE(content("project/project.json"), project);

        const std::string history = setFormat("upgrades.sqlite", 63);
        QVERIFY_THROWS_EXCEPTION(sqlite::Error, upgrade::History(file("upgrades.sqlite")));
        QVERIFY(content("upgrades.sqlite") == history);

        QCOMPARE(startStation().err, "");
        const std::string archive = setFormat("archive.sqlite", 63);
        QVERIFY(onStation({"trend", "record", "P.scans", "--archive", path("archive.sqlite"), "--for", "1s"})
                    .err.contains("format 99"));
        QVERIFY(content("archive.sqlite") == archive);

        setFormat("sample.package", 8);
        const CommandResult check = onStation({"upgrade", path("sample.package"), "--check"});
        QVERIFY((check.out + check.err).contains("format 99"));
    }

    void aUnitComesUpWithoutNewerFilesAndKeepsThem() {
        std::map<QString, std::string> newer;
        for (const QString unit : {"station/A/", "station/B/"}) {
            newer[unit + "application.image"] = setFormat(unit + "application.image", 8);
            newer[unit + "retained.data.unusable"] = setFormat(unit + "retained.data", 8);
            newer[unit + "slots.json"] = edit(unit + "slots.json", "\"format\": 1", "\"format\": 99");
            newer[unit + "upgrade.journal"] = edit(unit + "upgrade.journal", "format 1", "format 99");
        }
        QCOMPARE(startStation().err, "");
        QVERIFY(onStation({"status"}).out.contains("format 99"));
        runBumpless({"package", programPath("bumpless-runtime"), "--version", "3", "--key", path("station/signing.key"),
                     "-o", path("3.package")});
        QVERIFY(onStation({"upgrade", path("3.package"), "--yes"})
                    .err.contains("upgrade.journal was written by a newer version"));
        for (const char* unit : {"station/A/", "station/B/"}) {
            QVERIFY(content(unit + QString("upgrade.journal")) ==
                    newer.extract(unit + QString("upgrade.journal")).mapped());
            QFile::remove(path(unit + QString("upgrade.journal")));
        }
        QVERIFY(onStation({"upgrade", path("3.package"), "--yes"})
                    .err.contains("slots.json was written by a newer version"));
        for (const auto& [name, bytes] : newer) QVERIFY2(content(name) == bytes, qPrintable(name));
    }
};

QTEST_GUILESS_MAIN(FormatsTest)
#include "formats_test.moc"
