#include "tests/support/stations/station_fixture.h"

#include <QFile>
#include <QProcess>
#include <stdexcept>

#include "tests/support/paths.h"

namespace bumpless::test {

CommandResult runBumpless(const QStringList& arguments) {
    constexpr int kTimeoutMs = 120'000;
    QProcess process;
    process.start(programPath("bumpless"), arguments);
    process.closeWriteChannel();
    if (!process.waitForFinished(kTimeoutMs) || process.exitStatus() != QProcess::NormalExit) {
        return {-1, {}, process.errorString()};
    }
    return {process.exitCode(), QString::fromUtf8(process.readAllStandardOutput()),
            QString::fromUtf8(process.readAllStandardError())};
}

StationFixture::StationFixture(station::Kind kind) : kind_(kind) {
    try {
        start();
    } catch (const std::runtime_error&) {
        stop();  // a unit may be up, and no destructor will run
        throw;
    }
}

StationFixture::~StationFixture() {
    try {
        stop();
    } catch (const std::runtime_error& error) {
        qWarning("%s", error.what());
    }
}

QString StationFixture::folder() const { return root_.filePath("station"); }

client::Target StationFixture::target() const { return client::Target::fromStation(folder().toStdString()); }

void StationFixture::start() { station::start(folder().toStdString(), programPath("").toStdString(), kind_); }

void StationFixture::stop() { station::stop(folder().toStdString()); }

QString StationFixture::writeFile(const QString& name, const QByteArray& content) const {
    QFile file(root_.filePath(name));
    if (!file.open(QIODevice::WriteOnly) || file.write(content) != content.size()) {
        throw std::runtime_error("cannot write " + file.fileName().toStdString());
    }
    return file.fileName();
}

CommandResult StationFixture::run(const QStringList& arguments) const {
    return runBumpless(arguments + QStringList{"--to", folder()});
}

}  // namespace bumpless::test
