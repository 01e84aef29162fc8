#pragma once

#include <QString>
#include <QStringList>
#include <QTemporaryDir>

#include "app/local_station/station.h"
#include "monitor/client/target.h"

namespace bumpless::test {

struct CommandResult {
    int exitCode = -1;
    QString out, err;
};

/// Runs the `bumpless` program to its end.
CommandResult runBumpless(const QStringList& arguments);

/// A running local station in a temporary folder, stopped and removed with this object.
/// Tests that use it name `PROGRAMS bumpless-boot bumpless-runtime`, and `bumpless` if they call run().
class StationFixture {
public:
    explicit StationFixture(station::Kind kind = station::Kind::Single);
    ~StationFixture();

    QString folder() const;
    client::Target target() const;
    void start();
    void stop();

    /// Writes a file next to the station's folder, and returns its path.
    QString writeFile(const QString& name, const QByteArray& content) const;

    /// Runs `bumpless ARGUMENTS --to FOLDER`.
    CommandResult run(const QStringList& arguments) const;

private:
    station::Kind kind_;
    QTemporaryDir root_;
};

}  // namespace bumpless::test
