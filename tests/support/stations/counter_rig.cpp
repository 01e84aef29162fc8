#include "tests/support/stations/counter_rig.h"

#include <array>
#include <stdexcept>

#include "compiler/backend/image/compile.h"
#include "compiler/backend/symbols/values.h"
#include "tests/support/waiting.h"

namespace bumpless::test {
namespace {

/// Calls `use` with the application's identity and the variable's place.
auto withPlace(client::Client& client, const std::string& name, auto use) {
    Message error;
    const auto image = bytecode::loadImage(client.fetchImage(), error);
    if (!image) throw std::runtime_error(error.english());
    const symbols::Symbols table = symbols::decode(image->symbols);
    return use(image->identity, symbols::resolve(table, name));
}

}  // namespace

client::Bytes Program::image() const {
    const auto analysis = analyse({{"main.st", text}});
    std::string diagnostics;
    for (const Diagnostic& diagnostic : analysis->diagnostics)
        diagnostics += render(diagnostic, analysis->files).english();
    if (analysis->hasErrors()) throw std::runtime_error(diagnostics);
    return build::compile(*analysis, {"project.json", settings}).file;
}

Program counterProgram(const std::string& plantAddress, int cycleMs, const std::string& declarations,
                       const std::string& statements, const std::string& moreSettings) {
    const std::string task = "TASK T(INTERVAL := T#" + std::to_string(cycleMs) + "ms, PRIORITY := 1);";
    return {"PROGRAM Count VAR_EXTERNAL total : DINT; END_VAR " + declarations + R"(
  VAR scans : DINT; signal AT %QW0 : WORD; timer : TON; setpoint, held : INT; divisor : INT := 1; END_VAR
  scans := scans + 1 / divisor; total := scans; signal := DINT_TO_WORD(scans);
  timer(IN := TRUE, PT := T#1h);
  )" + statements +
                R"(
END_PROGRAM
PROGRAM Watch VAR_EXTERNAL total : DINT; END_VAR VAR seen : DINT; wentBack : BOOL; END_VAR
  wentBack := wentBack OR total < seen; seen := total;
END_PROGRAM
CONFIGURATION Plant
  VAR_GLOBAL total : DINT; END_VAR
  RESOURCE One ON PLC )" +
                task + R"( PROGRAM P WITH T : Count; END_RESOURCE
  RESOURCE Two ON PLC )" +
                task + R"( PROGRAM Q WITH T : Watch; END_RESOURCE
END_CONFIGURATION
)",
            R"({"format": 1, )" + moreSettings + R"( "modbus": {"devices": [{"name": "plant", "address": ")" +
                plantAddress + R"(", "map": [{"table": "holding", "start": 0, "count": 1, "at": "%QW0"}]}]}})"};
}

std::string Variables::read(const std::string& name) {
    return withPlace(client_, name, [&](client::ApplicationId id, const symbols::Place& place) {
        return symbols::formatValue(place, client_.read(id, std::array{place.range}).at(0));
    });
}

void Variables::write(const std::string& name, const std::string& literal) {
    withPlace(client_, name, [&](client::ApplicationId id, const symbols::Place& place) {
        client_.write(id, std::array{symbols::assign(place, literal)});
    });
}

void Variables::force(const std::string& name, const std::string& literal) {
    withPlace(client_, name, [&](client::ApplicationId id, const symbols::Place& place) {
        client_.force(id, std::array{symbols::assign(place, literal)});
    });
}

std::pair<protocol::UnitStatus, protocol::UnitStatus> awaitRedundancy(client::Client& client) {
    std::vector<protocol::UnitStatus> units;
    await("a synchronized pair", [&] {
        units = client.units();
        if (units.size() != 2) return false;
        if (units[1].inControl()) std::swap(units[0], units[1]);
        return units[0].inControl() && units[1].role == protocol::UnitRole::Standby && units[0].synchronized &&
               units[1].synchronized;
    });
    return {units[0], units[1]};
}

std::string flawIn(std::span<const plant::Signal> series, std::size_t repeatsAllowed) {
    for (std::size_t i = 1; i < series.size(); ++i) {
        const plant::Signal &before = series[i - 1], &signal = series[i];
        const auto step = static_cast<io::Item>(signal.values.at(0) - before.values.at(0));
        if (step == 1 || (step == 0 && repeatsAllowed-- > 0)) continue;
        return "signal " + std::to_string(i) + " is " + std::to_string(signal.values[0]) + " from " + signal.sender +
               ", " + std::to_string((signal.timeNs - before.timeNs) / 1000) + " us after " +
               std::to_string(before.values[0]) + " from " + before.sender;
    }
    return {};
}

}  // namespace bumpless::test
