#pragma once

#include <QString>
#include <QStringList>
#include <QTemporaryDir>

#include "app/local_station/station.h"
#include "monitor/client/target.h"
#include "tests/support/command_line.h"
#include "tests/support/paths.h"

namespace bumpless::test {

/// A running local station in a temporary folder, stopped and removed with this object.
/// Tests that use it name `PROGRAMS bumpless bumpless-boot bumpless-runtime`.
class StationFixture {
public:
    explicit StationFixture(station::Kind kind = station::Kind::Single, QString programFolder = programPath(""));
    ~StationFixture();

    QString folder() const;
    client::Target target() const;
    void start();
    void stop();

    /// Writes a file next to the station's folder, and returns its path.
    QString writeFile(const QString& name, QByteArrayView content) const;

    /// Runs `bumpless ARGUMENTS --to FOLDER`.
    CommandResult run(const QStringList& arguments) const;

    /// The folder of the programs that start() and run() use.
    QString programs;

private:
    station::Kind kind_;
    QTemporaryDir root_;
};

}  // namespace bumpless::test
