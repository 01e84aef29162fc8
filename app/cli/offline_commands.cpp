#include <algorithm>
#include <charconv>
#include <filesystem>
#include <iostream>

#include "app/cli/command.h"
#include "app/cli/literals.h"
#include "app/cli/sources.h"
#include "compiler/project/project.h"
#include "compiler/syntax/source.h"
#include "runtime/engines/engines.h"
#include "runtime/simulation/simulation.h"

namespace bumpless::cli {
namespace {

using Kind = Parameter::Kind;

struct TimedWrite {
    std::string text;
    Nanos time = 0;
    protocol::Assignment value;
};

/// From NAME=VALUE[@TIME], in the order of time.
std::vector<TimedWrite> parseWrites(const symbols::Symbols& symbols, const std::vector<std::string>& texts) {
    std::vector<TimedWrite> writes;
    for (const std::string& text : texts) {
        const bool endsInString = text.ends_with('\'') || text.ends_with('"');
        const auto at = endsInString ? std::string::npos : text.rfind('@');
        const Nanos time = at == std::string::npos ? 0 : parseDuration(text.substr(at + 1), "--set " + text);
        writes.push_back({text, time, parseAssignment(symbols, text.substr(0, at))});
    }
    std::ranges::stable_sort(writes, {}, &TimedWrite::time);
    return writes;
}

Nanos parseCycles(const std::string& text) {
    Nanos cycles = -1;
    const char* end = text.data() + text.size();
    if (std::from_chars(text.data(), end, cycles).ptr != end || cycles < 0) {
        throw UsageError("--cycles: '" + text + "' is not a number of scans");
    }
    return cycles;
}

void simulate(simulation::Simulation& simulation, const std::vector<TimedWrite>& writes, Nanos end) {
    for (const TimedWrite& write : writes) {
        if (write.time >= end && write.time > 0) {
            std::cerr << "warning: --set " << write.text << " has no effect: the run ends at " << formatDuration(end)
                      << '\n';
            continue;
        }
        simulation.runUntil(write.time);
        try {
            simulation.write(write.value);
        } catch (const std::runtime_error& error) {
            throw std::runtime_error("--set " + write.text + ": " + error.what());
        }
    }
    simulation.runUntil(end);
}

Exit run(const Arguments& arguments) {
    const bool countsCycles = arguments.has("--cycles");
    if (countsCycles == arguments.has("--for")) throw UsageError("run takes either --cycles or --for");
    const Nanos length =
        countsCycles ? parseCycles(arguments.value("--cycles")) : parseDuration(arguments.value("--for"), "--for");
    const std::string engine = arguments.value("--engine", "native");
    if (engine != "native" && engine != "interpreter")
        throw UsageError("--engine: '" + engine + "' is not an engine; there are native and interpreter");

    const auto built = compilePaths(arguments);
    if (!built) return Exit::Failed;
    const auto symbols = symbols::decode(built->image.symbols);
    const auto places = resolveAll(symbols, arguments.values("--print"));
    const auto kind = engine == "native" ? native::EngineKind::Native : native::EngineKind::Interpreter;
    std::vector<native::LoadedEngine> loaded;
    std::vector<const bytecode::Engine*> engines;
    for (const bytecode::Core& core : built->image.cores) {
        engines.push_back(loaded.emplace_back(native::loadEngine(core, kind)).engine.get());
        if (arguments.has("--engine") && !loaded.back().problem.empty())
            std::cerr << "warning: " << core.name << " runs on the interpreter: " << loaded.back().problem.english()
                      << '\n';
    }
    simulation::Simulation simulation(built->image, engines);
    const Nanos unit = countsCycles ? std::max<Nanos>(simulation.period(), 1) : 1;
    if (length > kLongestDuration / unit) throw UsageError("--cycles: that is more than 100 years");
    simulate(simulation, parseWrites(symbols, arguments.values("--set")), length * unit);

    std::vector<protocol::Bytes> values;
    values.reserve(places.size());
    for (const auto& place : places) values.push_back(simulation.read(place.range));
    printValues(places, values, arguments.has("--json"));
    for (const auto& fault : simulation.faults()) {
        std::cerr << fault.report.text().english() << " (" << fault.core << " faulted at " << formatDuration(fault.time)
                  << ")\n";
    }
    return simulation.faults().empty() ? Exit::Done : Exit::Faulted;
}

Exit check(const Arguments& arguments) {
    return checkPaths(arguments, arguments.has("--json")) ? Exit::Done : Exit::Failed;
}

Exit buildImage(const Arguments& arguments) {
    const std::string output = arguments.value("-o,--output");
    const std::string extension = std::filesystem::path(output).extension();
    for (const char* source : {".st", ".exp", ".xml", ".json"}) {
        if (equalsIgnoringCase(extension, source))
            throw UsageError("-o: " + output + " is the name of a source file, not of an image");
    }
    const auto built = compilePaths(arguments, arguments.has("--listing"));
    if (!built) return Exit::Failed;
    writeFileAtomically(output, {reinterpret_cast<const char*>(built->file.data()), built->file.size()});
    std::cout << built->listing;
    return Exit::Done;
}

}  // namespace

std::vector<Command> offlineCommands() {
    const Parameter json{"--json", "Print JSON", Kind::Flag};
    return {
        {"check", "Report errors and warnings", {pathsParameter(), json}, check},
        {"build",
         "Write the application image",
         {pathsParameter(),
          {"-o,--output", "The image to write", Kind::One, true, "FILE"},
          {"--listing", "Print the memory map and the bytecode", Kind::Flag}},
         buildImage},
        {"run",
         "Run on a simulated clock, as fast as possible and the same every time",
         {pathsParameter(),
          {"--cycles", "Scans of the fastest task", Kind::One, false, "N"},
          {"--for", "Simulated time, such as 5s", Kind::One, false, "DURATION"},
          {"--set", "Write a variable before the scans at that time", Kind::Many, false, "NAME=VALUE[@TIME]"},
          {"--print", "Print a variable at the end", Kind::Many, false, "NAME"},
          {"--engine", "native (the default) or interpreter", Kind::One, false, "ENGINE"},
          json},
         run},
    };
}

}  // namespace bumpless::cli
