#include <algorithm>
#include <charconv>
#include <csignal>
#include <iostream>
#include <utility>

#include "app/cli/command.h"
#include "app/cli/connection.h"
#include "app/cli/literals.h"
#include "compiler/project/project.h"
#include "monitor/client/client.h"
#include "monitor/historian/alarms/monitor.h"
#include "monitor/historian/archive/csv.h"
#include "monitor/historian/recorder/station_source.h"
#include "monitor/historian/setup.h"
#include "runtime/core/message_error.h"

namespace bumpless::cli {
namespace {

using Kind = Parameter::Kind;
using trends::Time;

Time millisecondsOf(const Arguments& arguments, const std::string& option) {
    const Nanos duration = parseDuration(arguments.value(option), option);
    if (duration == 0 || duration % kMillisecond != 0) {
        throw UsageError(option + " must be a whole number of milliseconds, and longer than 0");
    }
    return duration / kMillisecond;
}

std::int64_t bytesOf(const std::string& text) {
    std::uint32_t number = 0;
    const std::string unit = trends::keyOf(std::from_chars(text.data(), text.data() + text.size(), number).ptr);
    if (number == 0 || (unit != "mb" && unit != "gb"))
        throw UsageError("--max-size takes a size such as 500MB or 20GB");
    return number * trends::kMegabyte * (unit == "gb" ? 1000 : 1);
}

/// Keeps SIGINT and SIGTERM from this thread and those that it starts, so that a recording can end in order.
class Interruption {
public:
    Interruption() {
        sigemptyset(&signals_);
        sigaddset(&signals_, SIGINT);
        sigaddset(&signals_, SIGTERM);
        pthread_sigmask(SIG_BLOCK, &signals_, nullptr);
    }

    bool comesWithin(std::chrono::nanoseconds wait) const {
        const timespec time{0, std::clamp<long>(wait.count(), 0, 100'000'000)};
        return sigtimedwait(&signals_, nullptr, &time) > 0;
    }

private:
    sigset_t signals_{};
};

void reportChange(std::string& shown, const std::string& problem, const char* trouble, const char* relief) {
    if (std::exchange(shown, problem) == problem) return;
    std::cerr << (problem.empty() ? relief : trouble + problem) << '\n';
}

Exit record(const Arguments& arguments) {
    trends::Setup setup;
    trends::Retention retention;
    std::vector<std::string> names = arguments.values("NAME");
    if (arguments.has("--project")) {
        setup = trends::parseSetup(loadProject({arguments.value("--project")}).settings.text);
        retention = {setup.keepDays * trends::kDay, setup.maxMegabytes * trends::kMegabyte};
        std::ranges::move(setup.variables(), std::back_inserter(names));
    }
    if (names.empty()) throw UsageError("name the variables to record, or a --project that has trends or alarms");
    if (arguments.has("--every")) {
        setup.period = arguments.value("--every") == "scan" ? trends::kEveryScan : millisecondsOf(arguments, "--every");
        if (setup.period > trends::kHour) throw UsageError("--every can be at most 1h");
    }
    if (arguments.has("--keep")) retention.age = millisecondsOf(arguments, "--keep");
    if (arguments.has("--max-size")) retention.bytes = bytesOf(arguments.value("--max-size"));
    const std::chrono::nanoseconds length(arguments.has("--for") ? parseDuration(arguments.value("--for"), "--for")
                                                                 : kLongestDuration);
    const client::Target target = targetOf(arguments);
    {
        client::Client client(target);
        const auto problems = trends::Program(client).select(names, setup.period).problems;
        if (!problems.empty()) throw MessageError(problems.front());
    }

    const Interruption interruption;
    std::signal(SIGXFSZ, SIG_IGN);  // a limit on the file's size is then a full disk
    const auto source = std::make_shared<trends::StationSource>(target, names, setup.period);
    trends::Database database(arguments.value("--archive"), {source, retention});
    std::string sourceProblem, archiveProblem;
    {
        // Without a project it must not end the alarms that an earlier recorder left active.
        std::optional<alarms::Monitor> monitor;
        if (arguments.has("--project")) monitor.emplace(database, setup.alarms);
        std::optional<trends::Clock::time_point> end;  // the time counts once the controller has been asked
        while (!interruption.comesWithin(end ? *end - trends::Clock::now() : std::chrono::milliseconds(5))) {
            const trends::Health health = database.health();
            reportChange(sourceProblem, health.sourceProblem.english(), "Records are missing: ", "Recording again.");
            reportChange(archiveProblem, health.archiveProblem.english(),
                         "Records are not being stored: ", "Storing again.");
            if (!end && (source->hasBegun() || !sourceProblem.empty())) end = trends::Clock::now() + length;
            if (end && trends::Clock::now() >= *end) break;
        }
    }
    database.finish();
    return sourceProblem.empty() ? Exit::Done : Exit::Failed;
}

/// Takes a name of an array or structure for its recorded parts.
std::vector<std::string> recordedNames(trends::ArchiveReader& archive, const Arguments& arguments) {
    const std::vector<std::string> all = archive.names();
    if (!arguments.has("NAME")) return all;
    std::vector<std::string> names;
    for (const std::string& name : arguments.values("NAME")) {
        const std::size_t before = names.size();
        if (archive.has(name)) {
            names.push_back(name);
            continue;
        }
        const std::string whole = trends::keyOf(name);
        std::ranges::copy_if(all, std::back_inserter(names), [&](const std::string& each) {
            const std::string key = trends::keyOf(each);
            return key.starts_with(whole + ".") || key.starts_with(whole + "[");
        });
        if (names.size() == before) throw std::runtime_error(arguments.value("--archive") + " does not hold " + name);
    }
    return names;
}

Exit exportCsv(const Arguments& arguments) {
    trends::Query query;
    if (arguments.has("--from")) query.from = momentOf(arguments, "--from");
    if (arguments.has("--until")) query.until = momentOf(arguments, "--until") + 1;
    if (arguments.has("--from") && query.from >= query.until) throw UsageError("--from is later than --until");
    if (arguments.has("--interval")) query.interval = millisecondsOf(arguments, "--interval");

    trends::ArchiveReader archive(arguments.value("--archive"));
    query.names = recordedNames(archive, arguments);
    trends::Database database(arguments.value("--archive"));
    trends::writeCsv(database, query, std::cout);
    if (!std::cout) throw std::runtime_error("cannot write to standard output");
    return Exit::Done;
}

}  // namespace

std::vector<Command> trendCommands() {
    const auto option = [](const char* name, const char* valueName, const char* help) {
        return Parameter{name, help, Kind::One, false, valueName};
    };
    const Parameter archive{"--archive", "The archive", Kind::One, true, "FILE"};
    return {
        {"trend record", "Record variables in an archive, creating it if need be",
         withTarget({{"NAME", "A variable; an array or structure stands for its parts", Kind::Many},
                     archive,
                     option("--every", "DURATION", "The period, or 'scan'; 100ms by default"),
                     option("--for", "DURATION", "Stop after this long, rather than at Ctrl+C"),
                     option("--project", "DIR", "Also record this project's trend groups, and raise its alarms"),
                     option("--keep", "DURATION", "Drop records that are older"),
                     option("--max-size", "SIZE", "Drop the oldest records beyond a size such as 500MB")}),
         record},
        {"trend export",
         "Print an archive's records as CSV",
         {{"NAME", "A recorded variable; all by default", Kind::Many},
          archive,
          option("--from", "TIME", "The first time, in ISO 8601; UTC unless it names an offset"),
          option("--until", "TIME", "The last time"),
          option("--interval", "DURATION", "Give min, max, mean and last for each such interval")},
         exportCsv},
    };
}

}  // namespace bumpless::cli
