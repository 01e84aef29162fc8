#include "tests/support/stations/guest_rig.h"

#include <csignal>

#include "runtime/linux/os/files.h"
#include "tests/support/command_line.h"
#include "tests/support/paths.h"
#include "tests/support/waiting.h"

namespace bumpless::test {

GuestStation::GuestStation(station::Kind kind) { station::create(folder(), kind); }

GuestStation::~GuestStation() {
    try {
        for (const char* name : {"A", "B"}) kill(name);
    } catch (const std::runtime_error& error) {
        qWarning("%s", error.what());
    }
}

void GuestStation::configure(const std::string& name, const std::string& json) const {
    os::replaceFile(guest::settingsFile(unit(name)), json);
}

void GuestStation::setHeartbeat(std::uint32_t periodMs, std::uint32_t missed) const {
    for (const char* name : {"A", "B"}) {
        auto settings = unit::load<unit::Settings>(unit(name).settings()).value();
        settings.pair->heartbeatMs = periodMs;
        settings.pair->missedHeartbeats = missed;
        unit::save(unit(name).settings(), settings);
    }
}

void GuestStation::start() const { station::start(folder(), programPath("").toStdString()); }

void GuestStation::kill(const std::string& name) const {
    const int process = os::lockHolder(unit(name).emulatorLock());
    if (process == 0) return;
    ::kill(process, SIGKILL);
    await("the end of QEMU", [&] { return os::lockHolder(unit(name).emulatorLock()) == 0; });
}

CommandResult GuestStation::run(const QStringList& arguments) const {
    return runBumpless(arguments + QStringList{"--to", folder().c_str()});
}

std::string whyNoGuests() { return station::missing(station::Kind::Vm, programPath("").toStdString()).english(); }

}  // namespace bumpless::test
