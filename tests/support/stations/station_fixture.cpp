#include "tests/support/stations/station_fixture.h"

#include <stdexcept>

#include "tests/support/files.h"

namespace bumpless::test {

StationFixture::StationFixture(station::Kind kind, QString programFolder)
    : programs(std::move(programFolder)), kind_(kind) {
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

void StationFixture::start() {
    const std::string kind(station::infoOf(kind_).name);
    outputOf(runProgram(programs + "/bumpless", {"station", "start", folder(), "--kind", kind.c_str()}));
}

void StationFixture::stop() { station::stop(folder().toStdString()); }

QString StationFixture::writeFile(const QString& name, QByteArrayView content) const {
    return test::writeFile(root_.filePath(name), content);
}

CommandResult StationFixture::run(const QStringList& arguments) const {
    return runProgram(programs + "/bumpless", arguments + QStringList{"--to", folder()});
}

}  // namespace bumpless::test
