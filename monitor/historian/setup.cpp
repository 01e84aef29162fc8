#include "monitor/historian/setup.h"

#include <algorithm>
#include <map>
#include <set>

#include "compiler/project/settings/setting.h"
#include "monitor/historian/alarms/monitor.h"

namespace bumpless::trends {
namespace {

using alarms::Definition;
using settings::Setting;

constexpr const char* kSettingsFile = "project.json";

Group readGroup(const Setting& setting) {
    Group group{setting["name"].text()};
    for (const Setting& pens : setting["plots"].items()) {
        Plot plot;
        for (const Setting& each : pens.items()) {
            const Setting max = each["max"];
            const Pen pen{each["variable"].text(), each["unit"].text(), each["min"].number(), max.number()};
            if (pen.min && pen.max && *pen.min >= *pen.max) max.refuse(msg("%1 must be greater than min", max.name()));
            plot.push_back(pen);
        }
        if (!plot.empty()) group.plots.push_back(std::move(plot));
    }
    return group;
}

bool hasLimit(const Definition& alarm) {
    return alarm.kind == Definition::Kind::High || alarm.kind == Definition::Kind::Low;
}

Definition readAlarm(const Setting& setting) {
    const Setting name = setting["name"], limit = setting["limit"];
    const Definition alarm{name.text(),
                           setting["variable"].text(),
                           setting["kind"].choice<Definition::Kind>(),
                           limit.value().number(),
                           setting["deadband"].value().number(),
                           setting["delay_ms"].whole(),
                           setting["priority"].choice<alarms::Priority>(),
                           setting["guidance"].text()};
    if (hasLimit(alarm) && !limit.given()) limit.refuse(msg("%1 must be given", limit.name()));
    if (alarm.name == alarms::kArchiveAlarm) name.refuse(msg("%1 is that of a built-in alarm", name.name()));
    return alarm;
}

template <class Item>
std::vector<Item> readNamed(const Setting& list, Item (*read)(const Setting&)) {
    std::vector<Item> items;
    std::set<std::string> names;
    for (const Setting& each : list.items()) {
        const Setting name = each["name"];
        items.push_back(read(each));
        if (!names.insert(name.text()).second) name.refuse(msg("%1 repeats '%2'", name.name(), name.text()));
    }
    return items;
}

settings::Value toValue(const Group& group) {
    settings::List plots;
    for (const Plot& plot : group.plots) {
        settings::List pens;
        for (const Pen& pen : plot) {
            settings::Object own{{"variable", pen.variable}};
            if (!pen.unit.empty()) own.push_back({"unit", pen.unit});
            if (pen.min) own.push_back({"min", *pen.min});
            if (pen.max) own.push_back({"max", *pen.max});
            pens.emplace_back(std::move(own));
        }
        plots.emplace_back(std::move(pens));
    }
    return settings::Object{{"name", group.name}, {"plots", std::move(plots)}};
}

settings::Value toValue(const Definition& alarm) {
    const auto word = [](const char* key, auto choice) {
        return settings::Member{key, settings::ruleAt({"alarms", 0, key}).words.at(static_cast<std::size_t>(choice))};
    };
    settings::Object own{{"name", alarm.name}, {"variable", alarm.variable}, word("kind", alarm.kind)};
    if (hasLimit(alarm)) own.insert(own.end(), {{"limit", alarm.limit}, {"deadband", alarm.deadband}});
    own.insert(own.end(), {{"delay_ms", alarm.delay}, word("priority", alarm.priority)});
    if (!alarm.guidance.empty()) own.push_back({"guidance", alarm.guidance});
    return own;
}

/// An item that has not changed stays as the file has it, even with what reading ignores, such as an empty plot.
template <class Item>
settings::Value toList(const std::vector<Item>& items, const Setting& stored, Item (*read)(const Setting&)) {
    std::map<std::string, Setting> byName;
    for (const Setting& each : stored.items()) byName.emplace(each["name"].text(), each);
    settings::List list;
    for (const Item& item : items) {
        const auto old = byName.find(item.name);
        const settings::Value value = toValue(item);
        list.push_back(old != byName.end() && toValue(read(old->second)) == value ? old->second.value() : value);
    }
    return list;
}

}  // namespace

std::int64_t usualOf(const std::string& key) {
    return static_cast<std::int64_t>(settings::ruleAt({"trends", key}).usual.number());
}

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
    const settings::Document document({kSettingsFile, projectJson});
    const Setting trends = document.read("trends");
    return {trends["period_ms"].whole(), trends["keep_days"].whole(), trends["max_megabytes"].whole(),
            readNamed(trends["groups"], readGroup), readNamed(document.read("alarms"), readAlarm)};
}

void storeSetup(const Setup& setup, settings::Document& document) {
    const settings::Document before = document;
    const auto store = [&](const Setting& setting, const settings::Value& value) {
        if (value != setting.value()) document.set(setting.path(), value);
    };
    const Setting trends = before.read("trends"), groups = trends["groups"], alarms = before.read("alarms");
    store(trends["period_ms"], setup.period);
    store(trends["keep_days"], setup.keepDays);
    store(trends["max_megabytes"], setup.maxMegabytes);
    store(groups, toList(setup.groups, groups, readGroup));
    store(alarms, toList(setup.alarms, alarms, readAlarm));
}

Setup checkedSetup(const Setup& setup) try {
    settings::Document document({kSettingsFile, ""});
    storeSetup(setup, document);
    return parseSetup(document.text());
} catch (const settings::Error& error) {
    // Its line and column are in a text that the user never sees.
    throw MessageError(msg("%1: %2", kSettingsFile, error.statement));
}

}  // namespace bumpless::trends
