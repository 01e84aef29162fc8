#include "app/local_station/rehearsal.h"

#include <filesystem>

#include "app/local_station/station.h"
#include "compiler/backend/image/compile.h"
#include "monitor/client/client.h"
#include "runtime/linux/boot/api/package.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/os/files.h"
#include "runtime/linux/os/log.h"

namespace bumpless {
namespace {

const char* const kProgram = R"(PROGRAM Tank
VAR
    Valve AT %QD0 : REAL;
    Scans AT %QD1 : UDINT;
    Level : REAL := 50.0;
    Loop : PID := (AUTO := TRUE, MAN_OUT := 50.0, KP := 2.0, TI := T#4s);
END_VAR
Scans := Scans + 1;
Loop(PV := Level, SP := 50.0 + 10.0 * SIN(UDINT_TO_REAL(Scans MOD 400) * 0.015708), OUT => Valve);
Level := Level + (Valve - Level) * 0.02;
END_PROGRAM

CONFIGURATION Rehearsal
    RESOURCE Core1 ON PLC
        TASK Cycle(INTERVAL := T#50ms, PRIORITY := 0);
        PROGRAM Tank1 WITH Cycle : Tank;
    END_RESOURCE
END_CONFIGURATION
)";

const char* const kNotes =
    "This is a rehearsal, on a pair of its own that controls a simulated tank. Nothing here touches a plant.\n\n"
    "The package holds the installed runtime, with a mark that makes it another executable. Go through the steps and "
    "watch the valve, or cancel at any of them. Afterwards, start the rehearsal again to try a rollback.";

}  // namespace

Rehearsal::Rehearsal(const std::string& folder, const std::string& programFolder)
    : station_(folder + "/station"), package_(folder + "/rehearsal.package") {
    stop();  // of a workstation that crashed
    std::filesystem::remove_all(station_);
    try {
        setUp(programFolder.empty() ? os::programFolder() : programFolder);
    } catch (const std::runtime_error&) {
        stop();
        throw;
    }
}

Rehearsal::~Rehearsal() { stop(); }

void Rehearsal::setUp(const std::string& programFolder) const {
    station::start(station_, programFolder, station::Kind::Pair);
    client::Client client(target());
    client.download(build::compile(*analyse({{"tank.st", kProgram}})).file);

    const std::string version = client.status().systemVersion + "+rehearsal";
    const std::string executable = os::readFile(programFolder + "/bumpless-runtime").value_or("") + version;
    const std::string key = os::readFile(boot::signingKeyFile(station_)).value_or("");
    os::replaceFile(package_,
                    boot::makePackage(boot::describeExecutable(executable, version, kNotes), executable, key));
}

void Rehearsal::stop() const try {
    if (station::isRunning(station_)) station::stop(station_);
} catch (const std::runtime_error& error) {
    os::logError(error.what());
}

client::Target Rehearsal::target() const {
    client::Target target = client::Target::fromStation(station_);
    target.name = "the rehearsal pair";
    return target;
}

}  // namespace bumpless
