#include <filesystem>
#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>

#include "app/cli/command.h"
#include "app/cli/connection.h"
#include "app/cli/literals.h"
#include "monitor/delay/measure.h"

namespace bumpless::cli {
namespace {

using Json = nlohmann::ordered_json;
using Kind = Parameter::Kind;

double periodMs(const delay::Run& run) { return static_cast<double>(run.periodNs) / kMillisecond; }

Json asJson(const delay::Run& run) {
    const delay::Statistics figures = delay::statisticsOf(run);
    return {{"label", run.label},
            {"task", run.task},
            {"device", run.device},
            {"period_ms", periodMs(run)},
            {"samples", run.delaysNs.size()},
            {"mean_ms", figures.meanMs},
            {"deviation_ms", figures.deviationMs},
            {"minimum_ms", figures.minimumMs},
            {"maximum_ms", figures.maximumMs},
            {"interruptions", figures.interruptions}};
}

void print(const std::vector<delay::Run>& runs, const Arguments& arguments) {
    if (arguments.has("--json")) {
        Json all = Json::array();
        for (const delay::Run& run : runs) all.push_back(asJson(run));
        std::cout << Json{{"runs", all}}.dump(2, ' ', false, Json::error_handler_t::replace) << '\n';
        return;
    }
    const auto row = [](const std::string& name, const auto&... cells) {
        ((std::cout << std::setw(10) << cells), ...) << "  " << name << '\n';
    };
    std::cout << "Reception delay, in ms\n" << std::fixed << std::setprecision(3);
    row("run", "period", "samples", "mean", "deviation", "minimum", "maximum", "> period");
    for (const delay::Run& run : runs) {
        const delay::Statistics figures = delay::statisticsOf(run);
        row(run.label + " (" + run.task + " to " + run.device + ")", periodMs(run), run.delaysNs.size(), figures.meanMs,
            figures.deviationMs, figures.minimumMs, figures.maximumMs, figures.interruptions);
    }
}

Exit measure(const Arguments& arguments) {
    delay::Options options{.device = arguments.value("--device"), .label = arguments.value("--label")};
    if (arguments.has("--for")) {
        options.duration = std::chrono::milliseconds(parseDuration(arguments.value("--for"), "--for") / kMillisecond);
    }
    const bool saves = arguments.has("-o,--output");
    const std::filesystem::path output = arguments.value("-o,--output");
    if (saves && (!output.has_filename() || !is_directory(absolute(output).parent_path()) || is_directory(output))) {
        throw UsageError("-o: '" + output.string() + "' is not a file in a folder that exists");
    }
    const delay::Run run = delay::measure(targetOf(arguments), options);
    print({run}, arguments);
    if (saves) delay::save(output, run);
    return Exit::Done;
}

Exit show(const Arguments& arguments) {
    std::vector<delay::Run> runs;
    for (const std::string& file : arguments.values("FILE")) runs.push_back(delay::load(file));
    print(runs, arguments);
    return Exit::Done;
}

}  // namespace

std::vector<Command> delayCommands() {
    const Parameter json{"--json", "Print JSON", Kind::Flag};
    return {
        {"delay measure", "Time the control signals as they reach the simulated plant",
         withTarget({{"--for", "How long; 30s by default", Kind::One, false, "DURATION"},
                     {"--device", "The Modbus device; by default the first with outputs", Kind::One, false, "NAME"},
                     {"--label", "A name for this run", Kind::One, false, "TEXT"},
                     {"-o,--output", "Save the run, with every sample", Kind::One, false, "FILE"},
                     json}),
         measure},
        {"delay show", "Compare saved runs", {{"FILE", "From 'delay measure -o'", Kind::Many, true}, json}, show},
    };
}

}  // namespace bumpless::cli
