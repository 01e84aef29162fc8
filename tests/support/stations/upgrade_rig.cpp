#include "tests/support/stations/upgrade_rig.h"

#include <QFileInfo>
#include <csignal>

#include "runtime/linux/boot/api/signing.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/os/files.h"
#include "runtime/linux/partner/checkpoint.h"
#include "tests/support/files.h"
#include "tests/support/paths.h"
#include "tests/support/waiting.h"
#include "upgrade/procedure/station_connection.h"

namespace bumpless::test {
namespace {

const char* const kProgram = R"(PROGRAM Main
VAR
    scans AT %QW0 : UINT;
    valve AT %QW1 : INT;
    inAuto AT %QW2 : INT;
    level AT %IW0 : INT;
    loop : PID := (AUTO := TRUE, KP := 0.5, TI := T#2s);
    waves : ARRAY[1..2, 5..7] OF LREAL;
END_VAR
scans := scans + 1;
waves[2, 6] := SIN(UINT_TO_LREAL(scans) / 200.0);
loop(PV := INT_TO_REAL(level) / 100.0, SP := 50.0 + 20.0 * LREAL_TO_REAL(waves[2, 6]));
valve := REAL_TO_INT(loop.OUT * 100.0);
inAuto := BOOL_TO_INT(loop.IN_AUTO);
END_PROGRAM
CONFIGURATION Plant RESOURCE Core1 ON PLC
    TASK Cycle(INTERVAL := T#{cycle}ms, PRIORITY := 0);
    PROGRAM Control WITH Cycle : Main;
END_RESOURCE END_CONFIGURATION)";

const char* const kSettings = R"({"format": 1, "modbus": {"devices": [{"name": "plant", "address": "{address}", "map": [
    {"table": "holding", "start": 0, "count": 3, "at": "%QW0"}, {"table": "input", "start": 101, "count": 1, "at": "%IW0"}]}]}})";

}  // namespace

UpgradeRig::UpgradeRig(int cycleMs, const QString& programs, const PlantSize* size)
    : station(station::Kind::Pair, programs) {
    Program program{QByteArray(kProgram).replace("{cycle}", QByteArray::number(cycleMs)).toStdString(),
                    QByteArray(kSettings).replace("{address}", plant.address().c_str()).toStdString()};
    if (size) program = size->enlarge(program);
    station.writeFile("project/main.st", program.text);
    project = QFileInfo(station.writeFile("project/project.json", program.settings)).path();
    const CommandResult download = station.run({"download", project});
    if (download.exitCode != 0 || !plant.awaitMore(2))
        throw std::runtime_error("no control: " + download.err.toStdString());
    settle();
}

std::string UpgradeRig::installedRuntime() { return contentOf(programPath("bumpless-runtime")); }

std::string UpgradeRig::runtimeBuild(const std::string& version) { return installedRuntime() + version; }

QString UpgradeRig::package(const std::string& version, const std::string& executable, const std::string& key) const {
    const std::string signer = key.empty() ? contentOf(boot::signingKeyFile(station.folder().toStdString())) : key;
    const std::string bytes = boot::makePackage(
        boot::describeExecutable(executable, version, "<b>Notes</b> of " + version), executable, signer);
    return station.writeFile((version + ".package").c_str(), QByteArray::fromStdString(bytes));
}

std::string UpgradeRig::unitFile(const std::string& unit, const std::string& name) const {
    return station.folder().toStdString() + "/" + unit + "/" + name;
}

void UpgradeRig::setBootOptions(const std::string& unit, const std::string& json) {
    os::replaceFile(unitFile(unit, "boot.json"), json);
    kill(unit, "boot.lock");
    station.start();
    settle();
}

void UpgradeRig::kill(const std::string& unit, const std::string& lock) const {
    const int process = os::lockHolder(unitFile(unit, lock));
    if (process == 0) return;
    ::kill(process, SIGKILL);
    await("the process is gone", [&] { return os::lockHolder(unitFile(unit, lock)) != process; });
}

void UpgradeRig::cutPower(const std::string& unit) const {
    for (const char* lock : {"boot.lock", "runtime.lock"}) kill(unit, lock);
    for (const auto whose : {controller::Whose::Own, controller::Whose::Partners})
        controller::Checkpoint::take({unitFile(unit, "")}, whose, 0);
}

upgrade::StationView UpgradeRig::look() const {
    return upgrade::StationConnection(station.target(), "the test").look();
}

upgrade::StationView UpgradeRig::settle() const {
    upgrade::StationConnection connection(station.target(), "the test");
    upgrade::StationView view;
    const auto idle = [](const upgrade::UnitView& unit) {
        return unit.boot && unit.boot->claimedBy.empty() && unit.boot->phase == boot::Phase::Ready;
    };
    await("the pair is redundant",
          [&] { return (view = connection.look()).redundant() && std::ranges::all_of(view.units, idle); });
    return view;
}

std::vector<std::string> UpgradeRig::runningHashes() const {
    std::vector<std::string> hashes;
    for (const char* unit : {"A", "B"}) {
        const std::string executable =
            "/proc/" + std::to_string(os::lockHolder(unitFile(unit, "runtime.lock"))) + "/exe";
        hashes.push_back(boot::sha256(os::readFile(executable).value_or("")));
    }
    return hashes;
}

QString UpgradeRig::bumpsSince(std::size_t first) const {
    if (!plant.awaitMore(3)) return "control has stopped";
    std::string bumps;
    const std::vector<plant::Signal> series = plant.received(first);
    for (std::size_t i = 1; i < series.size(); ++i) {
        const io::Item before = series[i - 1].values.at(kCounter), after = series[i].values.at(kCounter);
        if (after != static_cast<io::Item>(before + 1))
            bumps += "the counter went from " + std::to_string(before) + " to " + std::to_string(after) + "; ";
        if (series[i].values.at(kInAuto) != 1) bumps += "MAN at " + std::to_string(after) + "; ";
    }
    if (!bumps.empty()) {
        for (const char* name : {"A", "B"}) qInfo("%s", os::readFile(unitFile(name, "unit.log")).value_or("").c_str());
    }
    return bumps.c_str();
}

}  // namespace bumpless::test
