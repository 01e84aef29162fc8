#include "app/local_station/units.h"

#include <algorithm>
#include <filesystem>

#include "app/local_station/process/pair_ports.h"
#include "app/local_station/process/processes.h"
#include "monitor/client/client.h"
#include "runtime/core/message_error.h"
#include "runtime/linux/unit/secrets.h"

namespace bumpless::station {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr const char* kUser = "engineer";

/// Empty if none answers.
std::string activeUnitOf(const std::string& folder) {
    try {
        const protocol::UnitStatus status = client::Client(client::Target::fromStation(folder), 2s).status();
        return status.role == protocol::UnitRole::Active ? status.name : "";
    } catch (const client::Error&) {
        return {};
    }
}

/// The first unit that is not ready, if there is one.
std::optional<std::size_t> firstUnready(client::Client& client, std::size_t count) {
    try {
        const auto units = client.units();
        for (std::size_t i = 0; i < count; ++i) {
            if (i >= units.size() || units[i].bootPid == 0) return i;
        }
        const bool inStep = count == 1 || std::ranges::all_of(units, &protocol::UnitStatus::synchronized);
        return inStep ? std::nullopt : std::optional(count - 1);
    } catch (const client::Error& error) {
        if (error.kind() != client::Error::Kind::Unreachable) throw;
        return 0;
    }
}

[[noreturn]] void failToStart(const std::string& folder, const unit::Folder& unit) {
    std::string log = os::readFile(unit.log()).value_or("");
    if (log.ends_with('\n')) log.pop_back();
    throw MessageError(
        msg("the station %1 did not start; %2 ends: %3", folder, unit.log(), log.substr(log.rfind('\n') + 1)));
}

}  // namespace

std::vector<unit::Folder> unitsOf(const std::string& folder) {
    std::vector<unit::Folder> units;
    const auto station = unit::load<unit::Station>(unit::stationFile(folder)).value_or(unit::Station{});
    for (const std::string& name : station.units) units.push_back({fs::absolute(folder) / name});
    return units;
}

void createUnits(const std::string& folder) {
    // Clients see one station, so its units have one identity and the same users.
    const std::vector<unit::Folder> units = unitsOf(folder);
    unit::Credentials credentials{kUser, unit::randomSecret(), {}};
    const std::string pairKey = unit::randomSecret();
    for (const unit::Folder& unit : units) {
        fs::create_directory(unit.path);
        fs::permissions(unit.path, fs::perms::owner_all);
        if (credentials.fingerprint.empty()) {
            credentials.fingerprint = unit::createIdentity(unit);
        } else {
            os::replaceFile(unit.privateKey(), os::readFile(units[0].privateKey()).value());
            os::replaceFile(unit.certificate(), os::readFile(units[0].certificate()).value());
        }
        auto settings = unit::load<unit::Settings>(unit.settings()).value_or(unit::Settings{});
        settings.name = fs::path(unit.path).filename();
        settings.users = {unit::makeUser(credentials.user, credentials.password)};
        if (units.size() > 1) {
            if (!settings.pair) settings.pair = {{.port = kUnchosenPort}, {.port = kUnchosenPort}, {}};
            settings.pair->key = pairKey;
        }
        unit::save(unit.settings(), settings);
    }
    unit::save(unit::credentialsFile(folder), credentials);
}

void waitUntilReady(const std::string& folder, const std::vector<std::optional<os::Descriptor>>& lifelines,
                    std::chrono::seconds timeout) {
    const std::vector<unit::Folder> units = unitsOf(folder);
    client::Client client(client::Target::fromStation(folder), 2s);
    // A standby that has been stopped on purpose is no reason to fail.
    const bool launchedAny = std::ranges::any_of(lifelines, [](const auto& each) { return each.has_value(); });
    std::optional<std::size_t> unready;
    const auto ready = [&] {
        for (std::size_t i = 0; i < units.size(); ++i) {
            if (lifelines[i] && hasClosed(*lifelines[i])) failToStart(folder, units[i]);
            if (const auto problem =
                    lifelines[i] ? os::readFile(unit::problemFileOf(units[i].endpoint())) : std::nullopt)
                throw MessageError(msg("the station %1 runs, but no workstation can reach it: %2", folder, *problem));
        }
        unready = firstUnready(client, units.size());
        return !unready || (!launchedAny && units.size() > 1 && !activeUnitOf(folder).empty());
    };
    if (!waitUntil(timeout, ready)) failToStart(folder, units[*unready]);
}

std::vector<unit::Folder> inStoppingOrder(const std::string& folder) {
    std::vector<unit::Folder> units = unitsOf(folder);
    if (units.size() > 1 && activeUnitOf(folder) == fs::path(units[0].path).filename()) std::ranges::reverse(units);
    return units;
}

}  // namespace bumpless::station
