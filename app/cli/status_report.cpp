#include "app/cli/status_report.h"

#include <array>
#include <iomanip>
#include <nlohmann/json.hpp>
#include <sstream>
#include <utility>

namespace bumpless::cli {
namespace {

using Json = nlohmann::ordered_json;

double microseconds(scan::Nanos time) { return static_cast<double>(time) / 1000; }

std::array<std::pair<const char*, scan::Timing>, 4> timings(const scan::Statistics& statistics) {
    return {{{"precycle", statistics.precycle},
             {"program", statistics.program},
             {"postcycle", statistics.postcycle},
             {"jitter", statistics.jitter}}};
}

std::string identity(protocol::ApplicationId application) {
    std::ostringstream out;
    out << std::hex << std::setfill('0') << std::setw(16) << application;
    return out.str();
}

void printCore(std::ostream& out, const protocol::CoreStatus& core) {
    const scan::Statistics& statistics = core.statistics;
    out << '\n' << core.name << ": " << toString(core.state) << '\n';
    if (core.fault) out << "  Fault: " << core.fault->text() << '\n';
    if (core.sharedStale) out << "  Shared variables are stale\n";
    out << "  Period " << microseconds(core.period) / 1000 << " ms, load " << statistics.load * 100 << " %, "
        << (core.realTime ? "real-time" : "not real-time") << ", "
        << (core.cpu ? "pinned to processor " + std::to_string(*core.cpu) : "not pinned") << '\n'
        << "  Scans " << statistics.cycles << ", overruns " << statistics.overruns << ", stale scans "
        << statistics.staleScans << ", forces " << core.forces.size() << '\n'
        << "  Time, us        last       min      mean       max\n";
    for (const auto& [name, timing] : timings(statistics)) {
        out << "  " << std::left << std::setw(10) << name << std::right;
        for (const scan::Nanos time : {timing.last, timing.min, timing.mean(), timing.max}) {
            out << ' ' << std::setw(9) << microseconds(time);
        }
        out << '\n';
    }
}

Json coreAsJson(const protocol::CoreStatus& core) {
    Json json = {{"name", core.name},
                 // Scripts know three states, and a paused core runs no scans.
                 {"state", toString(core.state == scan::CoreState::Paused ? scan::CoreState::Stopped : core.state)},
                 {"paused", core.state == scan::CoreState::Paused},
                 {"cycles", core.statistics.cycles},
                 {"overruns", core.statistics.overruns},
                 {"period_us", microseconds(core.period)},
                 {"load", core.statistics.load},
                 {"real_time", core.realTime},
                 {"cpu", core.cpu ? Json(*core.cpu) : Json()},
                 {"shared_stale", core.sharedStale},
                 {"stale_scans", core.statistics.staleScans},
                 {"forces", core.forces.size()},
                 {"fault", nullptr}};
    if (const auto& fault = core.fault) {
        json["fault"] = {{"message", fault->message}, {"file", fault->file}, {"line", fault->line}};
    }
    for (const auto& [name, timing] : timings(core.statistics)) {
        json[name + std::string("_us")] = {{"last", microseconds(timing.last)},
                                           {"min", microseconds(timing.min)},
                                           {"mean", microseconds(timing.mean())},
                                           {"max", microseconds(timing.max)}};
    }
    return json;
}

}  // namespace

std::string statusAsText(const protocol::UnitStatus& unit) {
    std::ostringstream out;
    out << std::fixed << std::setprecision(1) << "Unit " << unit.name << ": " << unit.role << ", system software "
        << unit.systemVersion << ", process " << unit.pid << '\n';
    if (unit.applicationId == 0) {
        out << "No application; 'bumpless download' loads one\n";
    } else {
        out << "Application " << identity(unit.applicationId) << '\n';
    }
    for (const auto& core : unit.cores) printCore(out, core);
    return out.str();
}

std::string statusAsJson(const protocol::UnitStatus& unit) {
    Json json = {{"name", unit.name},
                 {"role", unit.role},
                 {"synchronized", unit.synchronized},
                 {"system_version", unit.systemVersion},
                 {"pid", unit.pid},
                 {"boot_pid", unit.bootPid},
                 {"application", nullptr},
                 {"cores", Json::array()}};
    if (unit.applicationId != 0) {
        json["application"] = identity(unit.applicationId);
    }
    for (const auto& core : unit.cores) json["cores"].push_back(coreAsJson(core));
    return Json{{"units", Json::array({json})}}.dump(2, ' ', false, Json::error_handler_t::replace) + '\n';
}

}  // namespace bumpless::cli
