#include "monitor/client/pair_upkeep.h"

#include <algorithm>

#include "compiler/syntax/source.h"

namespace bumpless::client {

using protocol::FrameType;
using protocol::UnitRole;
using protocol::UnitStatus;

namespace {

Target targetOfUnit(const Target& target, const std::string& name) {
    const Target fresh = target.refreshed();
    const std::vector<UnitStatus> units = Client(fresh).units();
    const auto unit = std::ranges::find_if(
        units, [&](const UnitStatus& each) { return each.name == name && each.role != UnitRole::Down; });
    const auto index = static_cast<std::size_t>(unit - units.begin());
    if (index >= std::min(units.size(), fresh.addresses.size()))
        throw Error(Error::Kind::Unreachable, msg("unit %1 does not answer", name));
    return fresh.only(fresh.addresses[index]);
}

}  // namespace

UnitStatus waitingUnit(const std::vector<UnitStatus>& units) {
    std::vector<UnitStatus> waiting;
    for (const UnitStatus& unit : units) {
        if (unit.role == UnitRole::Active) throw MessageError(msg("unit %1 is active already", unit.name));
        if (unit.pair && unit.pair->waitMs) waiting.push_back(unit);
    }
    if (waiting.empty()) throw MessageError(msg("no unit is waiting for its partner"));
    if (waiting.size() > 1) {
        throw MessageError(
            msg("both units are running, but neither hears the other. Mend the link between them, or stop one"));
    }
    return waiting.front();
}

void activate(const Target& target, const std::string& unit) {
    Client(targetOfUnit(target, unit)).request(FrameType::Activate);
}

std::string Kept::label() const { return unit + std::to_string(std::strtoul(data.name.c_str(), nullptr, 10)); }

std::vector<Kept> keptAsideIn(const std::vector<UnitStatus>& units) {
    std::vector<Kept> all;
    for (const UnitStatus& unit : units) {
        for (const protocol::KeptAside& data : unit.keptAside) all.push_back({unit.name, data});
    }
    return all;
}

Kept chooseKept(const std::vector<Kept>& kept, const std::string& label) {
    if (kept.empty()) throw MessageError(msg("no unit that answers keeps anything aside"));
    std::string labels;
    for (const Kept& each : kept) {
        if (label.empty() ? kept.size() == 1 : equalsIgnoringCase(each.label(), label)) return each;
        labels += (labels.empty() ? "" : ", ") + each.label();
    }
    throw MessageError(label.empty() ? msg("more than one is kept aside; name one of %1", labels)
                                     : msg("nothing is kept aside as '%1'; there is %2", label, labels));
}

void takeUp(const Target& target, const Kept& kept) {
    Client(target, std::chrono::seconds(60))
        .installSnapshot(Client(targetOfUnit(target, kept.unit)).fetchSnapshot(kept.data.name));
    discard(target, kept);
}

void discard(const Target& target, const Kept& kept) {
    Client(targetOfUnit(target, kept.unit))
        .request(FrameType::DiscardKept, protocol::encode(protocol::SnapshotPart{kept.data.name}));
}

std::string devicesLostBySwitching(const UnitStatus& active, const UnitStatus& standby) {
    const auto reach = [](const UnitStatus& unit) { return std::ranges::count_if(unit.io, &io::Health::isReached); };
    std::string names;
    for (std::size_t i = 0; reach(standby) < reach(active) && i < active.io.size(); ++i) {
        if (active.io[i].isReached() && (i >= standby.io.size() || !standby.io[i].isReached()))
            names += (names.empty() ? "" : ", ") + active.io[i].name;
    }
    return names;
}

Message untriedDevicesWarning(const UnitStatus& standby) {
    std::string names;
    for (const io::Health& device : standby.io) {
        if (device.presumed && device.requests == 0) names += (names.empty() ? "" : ", ") + device.name;
    }
    if (names.empty()) return {};
    return msg(
        "Unit %1 has left %2 to the active unit, and has had no answer from there yet. If it gets none, control comes "
        "back after about 2 s",
        standby.name, names);
}

Message versionWarning(const std::vector<UnitStatus>& units) {
    if (units.size() != 2 || std::ranges::count(units, UnitRole::Down, &UnitStatus::role) > 0 ||
        units[0].systemVersion == units[1].systemVersion) {
        return {};
    }
    Message warning = msg("The units run different system software: %1 on %2, and %3 on %4", units[0].systemVersion,
                          units[0].name, units[1].systemVersion, units[1].name);
    if (std::ranges::count(units, "0.1.0", &UnitStatus::systemVersion) == 0) return warning;
    return msg("%1. After a power cut, 0.1.0 can overwrite newer retained values, so upgrade it soon", warning);
}

}  // namespace bumpless::client
