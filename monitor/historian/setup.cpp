#include "monitor/historian/setup.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "monitor/historian/alarms/monitor.h"

namespace bumpless::trends {
namespace {

using alarms::Definition;
using nlohmann::json;
using Words = std::initializer_list<std::string_view>;

// In the order of their enumerations.
const Words kKinds{"high", "low", "on", "off"};
const Words kPriorities{"high", "medium", "low"};

/// A value of the file, with its path for messages. One that is absent is null.
class Node {
public:
    Node(const json& value, std::string path) : value_(value), path_(std::move(path)) {}

    [[noreturn]] void fail(const std::string& cause) const {
        throw std::runtime_error("project.json: " + path_ + " " + cause);
    }

    Node operator[](const std::string& key) const {
        static const json kAbsent;
        return {value_.contains(key) ? value_[key] : kAbsent, path_.empty() ? key : path_ + "." + key};
    }

    /// A misspelt key must not quietly leave an alarm at its default.
    const Node& withKeys(Words keys) const {
        if (value_.is_null()) return *this;
        if (!value_.is_object()) fail("must be an object");
        for (const auto& item : value_.items()) {
            if (std::ranges::count(keys, item.key()) == 0) (*this)[item.key()].fail("is not one of " + list(keys));
        }
        return *this;
    }

    std::vector<Node> items() const {
        if (!value_.is_null() && !value_.is_array()) fail("must be a list");
        std::vector<Node> all;
        for (const json& item : value_) all.emplace_back(item, path_ + "[" + std::to_string(all.size()) + "]");
        return all;
    }

    std::string text() const {
        if (!value_.is_null() && !value_.is_string()) fail("must be text");
        return value_.is_null() ? "" : value_.get<std::string>();
    }

    std::string name() const {
        if (text().empty()) fail("must be given");
        return text();
    }

    std::optional<double> number() const {
        if (!value_.is_null() && !value_.is_number()) fail("must be a number");
        return value_.is_null() ? std::nullopt : std::optional(value_.get<double>());
    }

    std::int64_t count(std::int64_t fallback, std::int64_t most) const {
        const double given = number().value_or(static_cast<double>(fallback));
        if (given < 0 || given > static_cast<double>(most) || given != std::floor(given)) {
            fail("must be a whole number from 0 to " + std::to_string(most));
        }
        return static_cast<std::int64_t>(given);
    }

    template <class Enum>
    Enum choice(Words words, std::optional<Enum> fallback = {}) const {
        if (value_.is_null() && fallback) return *fallback;
        const auto found = std::ranges::find(words, text());
        if (found == words.end()) fail("must be one of " + list(words));
        return static_cast<Enum>(found - words.begin());
    }

private:
    static std::string list(Words words) {
        std::string all;
        for (const std::string_view word : words) all.append(all.empty() ? "" : ", ").append(word);
        return all;
    }

    const json& value_;
    std::string path_;
};

Group parseGroup(const Node& node) {
    Group group{node.withKeys({"name", "plots"})["name"].name()};
    for (const Node& pens : node["plots"].items()) {
        Plot plot;
        for (const Node& each : pens.items()) {
            each.withKeys({"variable", "unit", "min", "max"});
            const Pen pen{each["variable"].name(), each["unit"].text(), each["min"].number(), each["max"].number()};
            if (pen.min && pen.max && *pen.min >= *pen.max) each["max"].fail("must be greater than min");
            plot.push_back(pen);
        }
        if (!plot.empty()) group.plots.push_back(std::move(plot));
    }
    return group;
}

bool hasLimit(const Definition& alarm) {
    return alarm.kind == Definition::Kind::High || alarm.kind == Definition::Kind::Low;
}

Definition parseAlarm(const Node& node) {
    node.withKeys({"name", "variable", "kind", "limit", "deadband", "delayMs", "priority", "guidance"});
    const Definition alarm{node["name"].name(),
                           node["variable"].name(),
                           node["kind"].choice<Definition::Kind>(kKinds),
                           node["limit"].number().value_or(0),
                           node["deadband"].number().value_or(0),
                           node["delayMs"].count(0, kDay),
                           node["priority"].choice<alarms::Priority>(kPriorities, alarms::Priority::Medium),
                           node["guidance"].text()};
    if (hasLimit(alarm) && !node["limit"].number()) node["limit"].fail("must be given");
    if (alarm.deadband < 0) node["deadband"].fail("must not be negative");
    if (alarm.name == alarms::kArchiveAlarm) node["name"].fail("is that of a built-in alarm");
    return alarm;
}

template <class Item>
std::vector<Item> parseNamed(const Node& list, Item (*parse)(const Node&)) {
    std::vector<Item> items;
    for (const Node& node : list.items()) {
        Item item = parse(node);
        if (std::ranges::count(items, item.name, &Item::name) > 0) node["name"].fail("repeats '" + item.name + "'");
        items.push_back(std::move(item));
    }
    return items;
}

json toJson(const Plot& plot) {
    json pens = json::array();
    for (const Pen& pen : plot) {
        json& own = pens.emplace_back(json{{"variable", pen.variable}});
        if (!pen.unit.empty()) own["unit"] = pen.unit;
        if (pen.min) own["min"] = *pen.min;
        if (pen.max) own["max"] = *pen.max;
    }
    return pens;
}

json toJson(const Definition& alarm) {
    json own{{"name", alarm.name},
             {"variable", alarm.variable},
             {"kind", kKinds.begin()[static_cast<int>(alarm.kind)]},
             {"priority", kPriorities.begin()[static_cast<int>(alarm.priority)]}};
    if (hasLimit(alarm)) own["limit"] = alarm.limit;
    if (hasLimit(alarm) && alarm.deadband != 0) own["deadband"] = alarm.deadband;
    if (alarm.delay != 0) own["delayMs"] = alarm.delay;
    if (!alarm.guidance.empty()) own["guidance"] = alarm.guidance;
    return own;
}

}  // namespace

std::vector<std::string> Group::variables() const {
    std::vector<std::string> names;
    for (const Plot& plot : plots) std::ranges::transform(plot, std::back_inserter(names), &Pen::variable);
    return names;
}

std::vector<std::string> Setup::variables() const {
    std::vector<std::string> names;
    for (const Group& group : groups) std::ranges::move(group.variables(), std::back_inserter(names));
    std::ranges::transform(alarms, std::back_inserter(names), &Definition::variable);
    return names;
}

Setup parseSetup(const std::string& projectJson) {
    const json file = projectJson.empty() ? json::object() : json::parse(projectJson, nullptr, false);
    if (!file.is_object()) throw std::runtime_error("project.json is not a JSON object");
    const Node root(file, ""), trends = root["trends"];
    trends.withKeys({"periodMs", "keepDays", "maxMegabytes", "groups"});
    Setup setup;
    setup.period = trends["periodMs"].count(setup.period, kHour);
    setup.keepDays = trends["keepDays"].count(setup.keepDays, kMostDays);
    setup.maxMegabytes = trends["maxMegabytes"].count(setup.maxMegabytes, kMostMegabytes);
    setup.groups = parseNamed(trends["groups"], parseGroup);
    setup.alarms = parseNamed(root["alarms"], parseAlarm);
    return setup;
}

std::string formatSetup(const Setup& setup) {
    json groups = json::array(), alarms = json::array();
    for (const Group& group : setup.groups) {
        json plots = json::array();
        for (const Plot& plot : group.plots) plots.push_back(toJson(plot));
        groups.push_back({{"name", group.name}, {"plots", plots}});
    }
    for (const Definition& alarm : setup.alarms) alarms.push_back(toJson(alarm));
    const json trends{{"periodMs", setup.period},
                      {"keepDays", setup.keepDays},
                      {"maxMegabytes", setup.maxMegabytes},
                      {"groups", groups}};
    return json{{"trends", trends}, {"alarms", alarms}}.dump();
}

}  // namespace bumpless::trends
