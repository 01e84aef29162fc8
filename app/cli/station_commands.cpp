#include <iostream>
#include <set>

#include "app/cli/command.h"
#include "app/cli/connection.h"
#include "app/cli/sources.h"
#include "app/cli/status_report.h"
#include "app/station/station.h"
#include "compiler/syntax/source.h"
#include "monitor/link/client.h"

namespace bumpless::cli {
namespace {

using Kind = Parameter::Kind;
using scan::RunCommand;

Exit startStation(const Arguments& arguments) {
    const std::string kind = arguments.value("--kind", "single"), folder = arguments.value("DIR");
    if (std::set<std::string>{"pair", "mcu", "vm", "vm-pair"}.contains(kind)) {
        throw std::runtime_error("this version has no stations of kind " + kind + ", only single");
    }
    if (kind != "single") throw UsageError("--kind: '" + kind + "' is not a kind of station");
    const bool started = station::start(folder);
    std::cout << "Station " << folder << (started ? " started on " : " was already running on ")
              << link::Target::fromStation(folder).addresses.at(0).text() << '\n';
    return Exit::Done;
}

Exit stopStation(const Arguments& arguments) {
    const std::string folder = arguments.value("DIR");
    const bool stopped = station::stop(folder);
    std::cout << "Station " << folder << (stopped ? " stopped\n" : " was not running\n");
    return Exit::Done;
}

/// Returns Faulted if one of the cores is.
Exit printStates(link::Client& client, std::optional<std::uint32_t> only = {}) {
    Exit result = Exit::Done;
    std::uint32_t index = 0;
    for (const auto& core : client.status().cores) {
        if (only.value_or(index) == index) {
            std::cout << core.name << ": " << toString(core.state) << '\n';
            if (core.fault) {
                std::cerr << core.fault->text() << " (" << core.name << " faulted)\n";
                result = Exit::Faulted;
            }
        }
        ++index;
    }
    return result;
}

Exit download(const Arguments& arguments) {
    if (arguments.has("--online")) {
        throw std::runtime_error(
            "this version has no online change; without --online, a download restarts the application");
    }
    link::Client client(targetOf(arguments));
    const auto built = compilePaths(arguments);
    if (!built) return Exit::Failed;
    client.download(built->file);
    std::cout << "Downloaded " << built->file.size() << " bytes to " << arguments.value("--to") << " and started\n";
    return Exit::Done;
}

std::optional<std::uint32_t> chosenCore(link::Client& client, const Arguments& arguments) {
    if (!arguments.has("--core")) return std::nullopt;
    const auto cores = client.status().cores;
    std::string names;
    for (std::uint32_t index = 0; index < cores.size(); ++index) {
        if (equalsIgnoringCase(cores[index].name, arguments.value("--core"))) return index;
        names += (index == 0 ? "" : ", ") + cores[index].name;
    }
    throw std::runtime_error("there is no core '" + arguments.value("--core") + "'; the controller has " +
                             (cores.empty() ? "no application" : names));
}

template <RunCommand Action>
Exit control(const Arguments& arguments) {
    link::Client client(targetOf(arguments));
    const auto core = chosenCore(client, arguments);
    client.control(Action, core);
    const Exit result = printStates(client, core);
    return Action == RunCommand::SingleScan ? result : Exit::Done;
}

Exit status(const Arguments& arguments) {
    const auto unit = link::Client(targetOf(arguments)).status();
    std::cout << (arguments.has("--json") ? statusAsJson(unit) : statusAsText(unit));
    return Exit::Done;
}

}  // namespace

std::vector<Command> stationCommands() {
    const Parameter folder{"DIR", "The station's folder", Kind::One, true};
    const auto core = withTarget({{"--core", "Only this resource", Kind::One, false, "NAME"}});
    return {
        {"station start",
         "Create a local station if it is new, and start it in the background",
         {folder, {"--kind", "single", Kind::One, false, "KIND"}},
         startStation},
        {"station stop", "End a local station's processes", {folder}, stopStation},
        {"download", "Compile, transfer and start an application",
         withTarget({pathsParameter(), {"--online", "Keep the state (not in this version)", Kind::Flag}}), download},
        {"start", "Run, also after a pause or a fault", core, control<RunCommand::Start>},
        {"stop", "Stop scanning, with outputs at their safe values", core, control<RunCommand::Stop>},
        {"pause", "Stop scanning, holding outputs and timers", core, control<RunCommand::Pause>},
        {"step", "Run one scan, then pause", core, control<RunCommand::SingleScan>},
        {"status", "Show each core's state and times", withTarget({{"--json", "Print JSON", Kind::Flag}}), status},
    };
}

}  // namespace bumpless::cli
