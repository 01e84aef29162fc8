// Accounts, and the trail of what they did.

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <nlohmann/json.hpp>
#include <ranges>

#include "app/cli/connection.h"
#include "app/cli/literals.h"
#include "app/cli/table.h"
#include "app/local_station/guest/settings.h"
#include "monitor/client/accounts.h"
#include "monitor/historian/archive/csv.h"
#include "monitor/historian/audit_trail.h"
#include "runtime/linux/accounts/door.h"

namespace bumpless::cli {
namespace {

using Json = nlohmann::ordered_json;
using Kind = Parameter::Kind;
using Change = protocol::AccountChange;

void printJson(const Json& json) { std::cout << json.dump(2, ' ', false, Json::error_handler_t::replace) << '\n'; }

std::optional<protocol::Roles> rolesOf(const Arguments& arguments) {
    if (!arguments.has("--role")) return std::nullopt;
    protocol::Roles roles = 0;
    const std::vector<protocol::Roles> all = protocol::eachOf(protocol::kAllRoles);
    for (const std::string& list : arguments.values("--role")) {
        for (const auto part : std::views::split(list, ',')) {
            const std::string name(part.begin(), part.end());
            const auto role =
                std::ranges::find(all, name, [](protocol::Roles each) { return protocol::roleName(each).text; });
            if (role != all.end()) {
                roles |= *role;
            } else if (name != "none") {
                throw UsageError("--role: '" + name + "' is not one of " +
                                 protocol::roleNames(protocol::kAllRoles).english() + ", none");
            }
        }
    }
    return roles;
}

std::string newPassword(const std::string& user) {
    constexpr const char* kVariable = "BUMPLESS_NEW_PASSWORD";
    const std::string password = askPassword("New password for " + user, kVariable);
    if (askPassword("The same again", kVariable) != password) throw std::runtime_error("the two passwords differ");
    return password;
}

/// A station through the protocol; or with --unit a unit's own files, for its first account and for lost passwords.
class Station {
public:
    explicit Station(const Arguments& arguments) {
        if (arguments.has("--to") == arguments.has("--unit")) throw UsageError("give either --to or --unit");
        if (arguments.has("--to")) {
            target_ = targetOf(arguments);
            return;
        }
        const unit::Folder folder{arguments.value("--unit")};
        const auto settings = unit::load<unit::Settings>(folder.settings());
        if (!settings) throw std::runtime_error(folder.path + " is not a unit's folder: it has no unit.json");
        if (std::filesystem::exists(guest::diskFile(folder))) {
            throw std::runtime_error(folder.path + " is a guest, whose accounts are on its own disk; use --to");
        }
        if (struct stat file = {}; ::stat(folder.settings().c_str(), &file) != 0 || file.st_uid != geteuid()) {
            throw std::runtime_error("run this as the owner of " + folder.settings() +
                                     ", or the unit could not read its accounts");
        }
        door_.emplace(folder, *settings);
    }

    const client::Target& target() const { return target_; }

    protocol::AccountList list() {
        return door_ ? protocol::AccountList{door_->accounts().list()} : client::listAccounts(target_);
    }

    protocol::AccountList change(const Change& change) {
        if (!door_) return client::changeAccount(target_, change);
        const std::string by = "uid " + std::to_string(getuid());
        door_->accounts().change(change, by);
        door_->audit().record(accounts::Audit::Part::Changes,
                              {0, by, "folder", "account", accounts::describeChange(change)});
        return list();
    }

private:
    client::Target target_;
    std::optional<accounts::Door> door_;
};

void warnOfPartner(const protocol::AccountList& list) {
    if (list.partnerBehind)
        std::cerr << "The other unit does not have these accounts yet; it gets them when it is back.\n";
}

Exit conclude(const protocol::AccountList& list, const std::string& done) {
    std::cout << done << '\n';
    warnOfPartner(list);
    return Exit::Done;
}

Exit listAccounts(const Arguments& arguments) {
    const protocol::AccountList list = Station(arguments).list();
    Json json{{"accounts", Json::array()}, {"partner_behind", list.partnerBehind}};
    std::vector<Row> rows{{"Name", "Roles", "Last changed"}};
    for (const protocol::Account& account : list.accounts) {
        const bool changed = account.changedAt != 0;
        const std::string time = trends::formatTime(account.changedAt);
        rows.push_back({account.name, account.roles == 0 ? "none" : protocol::roleNames(account.roles).english(),
                        changed ? time + " by " + account.changedBy : "created with the station"});
        Json roles = Json::array();
        for (const protocol::Roles role : protocol::eachOf(account.roles))
            roles.push_back(protocol::roleName(role).text);
        json["accounts"].push_back({{"name", account.name},
                                    {"roles", roles},
                                    {"changed_at", changed ? Json(time) : Json()},
                                    {"changed_by", changed ? Json(account.changedBy) : Json()}});
    }
    arguments.has("--json") ? printJson(json) : printTable(rows);
    warnOfPartner(list);
    return Exit::Done;
}

Exit addAccount(const Arguments& arguments) {
    const std::string name = arguments.value("NAME");
    const auto roles = rolesOf(arguments);
    Station station(arguments);
    return conclude(station.change({Change::Kind::Add, name, roles, newPassword(name)}), "Added " + name);
}

Exit setRoles(const Arguments& arguments) {
    const Change change{Change::Kind::Change, arguments.value("NAME"), rolesOf(arguments)};
    return conclude(Station(arguments).change(change), "Changed the roles of " + change.name);
}

Exit setPassword(const Arguments& arguments) {
    if (arguments.has("--unit") && !arguments.has("NAME")) throw UsageError("name the account");
    Station station(arguments);
    const client::Target& target = station.target();
    const std::string name = arguments.value("NAME", target.user), password = newPassword(name);
    return conclude(name == target.user ? client::changePassword(target, {target.password, password})
                                        : station.change({Change::Kind::Change, name, {}, password}),
                    "Changed the password of " + name);
}

Exit removeAccount(const Arguments& arguments) {
    const std::string name = arguments.value("NAME");
    return conclude(Station(arguments).change({Change::Kind::Remove, name}), "Removed " + name);
}

Exit showAudit(const Arguments& arguments) {
    if (arguments.has("--csv") && arguments.has("--json")) throw UsageError("choose one of --csv and --json");
    const std::int64_t from = arguments.has("--from") ? momentOf(arguments, "--from") : 0;
    const std::int64_t until = arguments.has("--until") ? momentOf(arguments, "--until") : INT64_MAX;
    client::AuditTrail trail = client::fetchAuditTrail(targetOf(arguments), from);
    std::erase_if(trail.entries, [&](const auto& entry) { return entry.time >= until; });
    if (arguments.has("--csv")) {
        client::writeCsv(trail.entries, std::cout);
    } else if (arguments.has("--json")) {
        Json entries = Json::array();
        for (const auto& entry : trail.entries) {
            entries.push_back({{"time", trends::formatTime(entry.time)},
                               {"unit", entry.unit},
                               {"user", entry.user},
                               {"address", entry.address},
                               {"action", entry.action},
                               {"detail", entry.detail.english()},
                               {"refusal", entry.refusal.empty() ? Json() : Json(entry.refusal.english())}});
        }
        Json gaps = Json::array();
        for (const Message& gap : trail.gaps) gaps.push_back(gap.english());
        printJson({{"entries", entries}, {"gaps", gaps}});
    } else {
        std::vector<Row> rows{{"Time", "Unit", "User", "From", "Action", "What"}};
        for (const auto& entry : trail.entries) {
            const std::string refusal = (entry.detail.empty() ? "Refused: " : ". Refused: ") + entry.refusal.english();
            rows.push_back({trends::formatTime(entry.time), entry.unit, entry.user, entry.address, entry.action,
                            entry.detail.english() + (entry.refusal.empty() ? "" : refusal)});
        }
        printTable(std::move(rows));
    }
    for (const Message& gap : trail.gaps) std::cerr << "The trail may be incomplete: " << gap.english() << '\n';
    return Exit::Done;
}

std::vector<Parameter> withStation(std::vector<Parameter> parameters) {
    parameters = withTarget(std::move(parameters));
    std::ranges::find(parameters, "--to", &Parameter::name)->required = false;
    parameters.push_back(
        {"--unit", "Instead of --to: a unit's folder on this host, which needs no password", Kind::One, false, "DIR"});
    return parameters;
}

}  // namespace

std::vector<Command> accessCommands() {
    const Parameter name{"NAME", "The account", Kind::One, true};
    const Parameter role{"--role",
                         "operator, engineer, maintainer or administrator, or several with commas; none only watches",
                         Kind::Many, true, "ROLE"};
    const Parameter json{"--json", "Print JSON", Kind::Flag};
    return {
        {"account list", "List a station's accounts", withStation({json}), listAccounts},
        {"account add", "Add an account; its password is asked for, or taken from BUMPLESS_NEW_PASSWORD",
         withStation({name, role}), addAccount},
        {"account roles", "Replace an account's roles", withStation({name, role}), setRoles},
        {"account password", "Set a password, which is asked for, or taken from BUMPLESS_NEW_PASSWORD",
         withStation({{"NAME", "The account; by default your own"}}), setPassword},
        {"account remove", "Remove an account, and end its connections", withStation({name}), removeAccount},
        {"audit", "Show who downloaded, wrote, forced, switched or upgraded what, and when",
         withTarget({{"--from", "The earliest time, such as 2030-01-31T06:00:00Z", Kind::One, false, "TIME"},
                     {"--until", "Only what came before this time", Kind::One, false, "TIME"},
                     {"--csv", "Print CSV", Kind::Flag},
                     json}),
         showAudit},
    };
}

}  // namespace bumpless::cli
