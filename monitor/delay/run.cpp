#include "monitor/delay/run.h"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

#include "runtime/core/message_error.h"
#include "runtime/linux/os/files.h"

namespace bumpless::delay {
namespace {

using Json = nlohmann::json;

constexpr int kFormat = 1;
constexpr const char* kContent = "reception delay";
constexpr double kNsPerMs = 1e6;

std::int64_t wholeNumber(const Json& value, const std::string& key) {
    if (!value.is_number_integer()) throw MessageError(msg("%1 has %2 for a whole number", key, value.dump()));
    return value.get<std::int64_t>();
}

Run runIn(const Json& json) {
    if (!json.is_object() || json.value("content", Json()) != kContent) {
        throw MessageError(msg("it is not a measurement of reception delay"));
    }
    if (wholeNumber(json.at("format"), "format") > kFormat) {
        throw MessageError(msg("it was written by a newer version of Bumpless"));
    }
    Run run{json.at("label"),
            json.at("task"),
            json.at("device"),
            wholeNumber(json.at("started_ms"), "started_ms"),
            wholeNumber(json.at("period_ns"), "period_ns"),
            {}};
    if (run.periodNs <= 0) throw MessageError(msg("period_ns must be above 0"));
    for (const Json& delay : json.at("delays_ns")) run.delaysNs.push_back(wholeNumber(delay, "delays_ns"));
    return run;
}

}  // namespace

Statistics statisticsOf(const Run& run) {
    const auto& delays = run.delaysNs;
    if (delays.empty()) return {};
    const auto count = static_cast<double>(delays.size());
    const double mean = std::accumulate(delays.begin(), delays.end(), 0.0) / count;
    double squares = 0;
    for (const std::int64_t delay : delays) squares += std::pow(static_cast<double>(delay) - mean, 2);
    const auto [least, most] = std::ranges::minmax(delays);
    return {mean / kNsPerMs, std::sqrt(squares / count) / kNsPerMs, static_cast<double>(least) / kNsPerMs,
            static_cast<double>(most) / kNsPerMs,
            static_cast<std::size_t>(std::ranges::count_if(delays, [&](auto delay) { return delay > run.periodNs; }))};
}

void save(const std::string& path, const Run& run) {
    const nlohmann::ordered_json json{{"format", kFormat},         {"content", kContent},
                                      {"label", run.label},        {"task", run.task},
                                      {"device", run.device},      {"started_ms", run.startedMs},
                                      {"period_ns", run.periodNs}, {"delays_ns", run.delaysNs}};
    os::replaceFile(path, json.dump(1, ' ', false, Json::error_handler_t::replace) + "\n");
}

Run load(const std::string& path) {
    const auto text = os::readFile(path);
    try {
        if (!text) throw MessageError(msg("there is no such file"));
        return runIn(Json::parse(*text));
    } catch (const std::exception& error) {
        throw MessageError(msg("cannot use %1: %2", path, messageOf(error)));
    }
}

}  // namespace bumpless::delay
