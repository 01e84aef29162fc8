#pragma once

// The saves that the tests kill, or try on a full disk.

#include <QTemporaryDir>
#include <QTest>

#include "runtime/linux/boot/api/signing.h"
#include "runtime/linux/os/files.h"
#include "tests/support/command_line.h"
#include "tests/support/paths.h"
#include "tests/support/stations/upgrade_rig.h"
#include "upgrade/procedure/history.h"

namespace bumpless::test {

inline QString sample(const QString& name) { return sourcePath("tests/system/storage/samples/" + name); }

inline void addFileCommands(const QTemporaryDir& root) {
    const QString key = root.filePath("signing.key");
    os::replaceFile(key.toStdString(), boot::makeSigningKey());
    QTest::addColumn<QStringList>("command");
    QTest::newRow("image") << QStringList{"build", sample("project"), "-o"};
    QTest::newRow("PLCopen file") << QStringList{"export", sample("project"), "-o"};
    QTest::newRow("package") << QStringList{"package", programPath("bumpless-runtime"), "--version", "2", "--key", key,
                                            "-o"};
}

inline QStringList record(const StationFixture& station, const QString& archive) {
    return {"trend", "record",  "P.scans", "--to",  station.folder(), "--archive",
            archive, "--every", "50ms",    "--for", "100ms"};
}

inline bool keepsTheSample(const QString& archive) {
    const auto rowsOf = [](const QString& file) {
        return runBumpless({"trend", "export", "--archive", file, "P.scans"}).out;
    };
    QTemporaryDir folder;
    QFile::copy(sample("archive.sqlite"), folder.filePath("copy"));
    const QString old = rowsOf(folder.filePath("copy"));
    return old.count('\n') > 700 && rowsOf(archive).startsWith(old);
}

inline void addToHistory(const QString& file) {
    upgrade::History history(file.toStdString());
    upgrade::History::Item item = history.items().at(0);
    item.journal.id = "another";
    history.keep(item);
}

/// Makes a station with an account, and gives the command that changes it.
inline QStringList prepareAccountChange(const QString& station) {
    runBumpless({"station", "create", station});
    qputenv("BUMPLESS_NEW_PASSWORD", "a long password");
    runBumpless({"account", "add", "olga", "--role", "operator", "--unit", station + "/A"});
    return {"account", "roles", "olga", "--role", "engineer", "--unit", station + "/A"};
}

}  // namespace bumpless::test
