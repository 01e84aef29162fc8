#include "runtime/linux/accounts/accounts.h"

#include <strings.h>
#include <sys/stat.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <tuple>
#include <utility>

#include "runtime/core/message_error.h"
#include "runtime/linux/accounts/audit.h"
#include "runtime/linux/accounts/refusal.h"
#include "runtime/linux/os/log.h"
#include "runtime/linux/os/turn.h"

namespace bumpless::accounts {
namespace {

using Json = nlohmann::json;
using Kind = protocol::AccountChange::Kind;
using ByName = std::map<std::string, Account>;

constexpr int kFormat = 1;
constexpr const char* kSlowHash = "scrypt-16384-8-5";
constexpr const char* kGeneratedHash = "generated";
/// A removal is remembered so that a partner which missed it cannot bring the account back.
constexpr std::size_t kMostRemovals = 1000;

std::string fileOf(const unit::Folder& folder) { return folder.path + "/accounts.json"; }

Json toJson(const ByName& accounts) {
    Json list = Json::array();
    for (const auto& [name, account] : accounts) {
        Json entry{{"name", name}, {"changed_at", account.changedAt}, {"changed_by", account.changedBy}};
        if (account.removed) {
            entry["removed"] = true;
        } else {
            entry["roles"] = Json::array();
            for (const auto role : protocol::eachOf(account.roles))
                entry["roles"].push_back(protocol::roleName(role).text);
            entry["scheme"] = account.password.generated ? kGeneratedHash : kSlowHash;
            entry["salt"] = account.password.salt;
            entry["hash"] = account.password.hash;
        }
        list.push_back(std::move(entry));
    }
    return {{"format", kFormat}, {"accounts", std::move(list)}};
}

ByName fromJson(const Json& json) {
    if (json.at("format") != kFormat) throw MessageError(msg("it was written by a newer version of Bumpless"));
    ByName accounts;
    for (const Json& entry : json.at("accounts")) {
        Account account;
        entry.at("name").get_to(account.name);
        entry.at("changed_at").get_to(account.changedAt);
        entry.at("changed_by").get_to(account.changedBy);
        account.removed = entry.value("removed", false);
        if (!account.removed) {
            const Json& roles = entry.at("roles");
            for (const auto role : protocol::eachOf(protocol::kAllRoles)) {
                if (std::count(roles.begin(), roles.end(), protocol::roleName(role).text) > 0) account.roles |= role;
            }
            account.generated = entry.at("scheme") == kGeneratedHash;
            account.password = {account.generated, entry.at("salt"), entry.at("hash")};
        }
        accounts[account.name] = account;
    }
    return accounts;
}

std::string stampOf(const std::string& path) {
    struct stat file = {};
    if (::stat(path.c_str(), &file) != 0) return {};
    return std::to_string(file.st_ino) + " " + std::to_string(file.st_size) + " " +
           std::to_string(file.st_ctim.tv_sec) + " " + std::to_string(file.st_ctim.tv_nsec);
}

/// Both units must pick the same one of two changes.
bool isNewer(const Account& one, const Account& other) {
    const auto order = [](const Account& each) {
        return std::tie(each.changedAt, each.removed, each.password.salt, each.roles, each.changedBy);
    };
    return order(one) > order(other);
}

bool isText(const std::string& text) {
    const auto dump = [&](Json::error_handler_t handler) { return Json(text).dump(-1, ' ', false, handler); };
    return dump(Json::error_handler_t::ignore) == dump(Json::error_handler_t::replace);
}

void checkNewName(const std::string& name, const ByName& accounts) {
    const auto isLetter = [](unsigned char each) { return std::isalnum(each) != 0 || each >= 0x80; };
    const auto fits = [&](char each) {
        return isLetter(each) || std::string_view("._-@").find(each) != std::string::npos;
    };
    if (name.empty() || name.size() > kLongestName || !isLetter(name[0]) || !std::ranges::all_of(name, fits) ||
        !isText(name)) {
        throw Refusal(
            msg("a name has up to %1 letters, digits and . _ - @, and starts with a letter or a digit", kLongestName));
    }
    for (const auto& [other, account] : accounts) {
        if (strcasecmp(other.c_str(), name.c_str()) == 0) throw Refusal(msg("there is an account %1 already", other));
    }
    if (accounts.size() >= kMostAccounts) {
        throw Refusal(msg("a station has at most %1 accounts", kMostAccounts));
    }
}

bool hasAdministrator(const ByName& accounts) {
    return std::ranges::any_of(accounts,
                               [](const auto& each) { return (each.second.roles & protocol::kAdministrator) != 0; });
}

/// A change must count as the newer one even if the clock has been set back.
std::int64_t timeOfChange(const ByName& changed, const std::string& name) {
    const auto last = changed.find(name);
    return std::max(calendarNow(), last == changed.end() ? 0 : last->second.changedAt + 1);
}

void forgetOldRemovals(ByName& accounts) {
    std::vector<std::pair<std::int64_t, std::string>> removals;
    for (const auto& [name, account] : accounts) {
        if (account.removed) removals.emplace_back(account.changedAt, name);
    }
    std::ranges::sort(removals);
    for (std::size_t i = 0; i + kMostRemovals < removals.size(); ++i) accounts.erase(removals[i].second);
}

/// Older system software knows only unit.json, and would give a changed account its old password and every role.
void dropFromSettings(const unit::Folder& folder, const std::vector<std::string>& salts) try {
    auto settings = unit::load<unit::Settings>(folder.settings());
    const auto isSuperseded = [&](const unit::User& user) { return std::ranges::count(salts, user.salt) > 0; };
    if (settings && std::erase_if(settings->users, isSuperseded) > 0) unit::save(folder.settings(), *settings);
} catch (const std::runtime_error& error) {
    os::logError(error.what());
}

}  // namespace

Accounts::Accounts(unit::Folder folder, std::vector<unit::User> initial)
    : folder_(std::move(folder)), initial_(std::move(initial)) {}

void Accounts::refresh() {
    const std::string path = fileOf(folder_), stamp = stampOf(path);
    if (stamp_ == stamp) return;
    try {
        State read;
        if (const auto text = os::readFile(path)) {
            const Json json = Json::parse(*text);
            read = {fromJson(json), json.at("superseded"), {}};
        }
        state_ = std::move(read);
        stamp_ = stamp;
    } catch (const std::exception& error) {
        // Control must go on, so the accounts stay as they were. A failure of the system may pass.
        if (dynamic_cast<const std::system_error*>(&error) == nullptr) stamp_ = stamp;
        const Message problem = msg("cannot use %1: %2", path, messageOf(error));
        if (std::exchange(state_.problem, problem) != problem) os::logError(problem.english());
    }
    inForce_ = inForce(state_);
    changes_ = toJson(state_.changed).dump();
}

ByName Accounts::inForce(const State& state) const {
    ByName accounts = state.changed;
    std::erase_if(accounts, [](const auto& each) { return each.second.removed; });
    for (const unit::User& user : initial_) {
        if (std::ranges::count(state.superseded, user.salt) > 0) continue;
        accounts[user.name] = {{user.name, protocol::kAllRoles, true}, {true, user.salt, user.passwordHash}};
    }
    return accounts;
}

std::optional<Account> Accounts::find(const std::string& name) {
    const std::lock_guard lock(mutex_);
    refresh();
    const auto found = inForce_.find(name);
    return found == inForce_.end() ? std::nullopt : std::optional(found->second);
}

std::vector<protocol::Account> Accounts::list() {
    const std::lock_guard lock(mutex_);
    refresh();
    std::vector<protocol::Account> accounts;
    for (const auto& [name, account] : inForce_) accounts.push_back(account);
    return accounts;
}

std::string Accounts::changes() {
    const std::lock_guard lock(mutex_);
    refresh();
    return changes_;
}

std::string Accounts::all() {
    const std::lock_guard lock(mutex_);
    refresh();
    if (!state_.problem.empty()) throw Refusal(state_.problem);
    return toJson(inForce_).dump();
}

std::string Accounts::noChanges() { return toJson({}).dump(); }

Accounts::State Accounts::stateToChange() {
    const std::lock_guard lock(mutex_);
    refresh();
    if (!state_.problem.empty()) throw Refusal(state_.problem);
    return state_;
}

void Accounts::adopt(State& state, const Account& account) const {
    state.changed[account.name] = account;
    for (const unit::User& user : initial_) {
        if (user.name == account.name && std::ranges::count(state.superseded, user.salt) == 0) {
            state.superseded.push_back(user.salt);
        }
    }
}

void Accounts::save(State state) {
    forgetOldRemovals(state.changed);
    Json json = toJson(state.changed);
    json["superseded"] = state.superseded;
    os::replaceFile(fileOf(folder_), json.dump(2) + "\n");
    dropFromSettings(folder_, state.superseded);
    const std::lock_guard lock(mutex_);
    stamp_.reset();
}

void Accounts::change(const protocol::AccountChange& change, const std::string& by) {
    if (change.kind > Kind::Remove || (change.roles.value_or(0) & ~protocol::kAllRoles) != 0) {
        throw Refusal(msg("the controller does not know that role or that kind of change"));
    }
    if (change.kind == Kind::Add && !change.password) throw Refusal(msg("a new account needs a password"));
    const auto password = change.password ? std::optional(hashPassword(*change.password)) : std::nullopt;

    const os::Descriptor turn = os::awaitTurn(folder_.path);
    State state = stateToChange();
    const ByName before = inForce(state);
    if (change.kind == Kind::Add) {
        checkNewName(change.name, before);
    } else if (!before.contains(change.name)) {
        throw Refusal(msg("there is no account %1", change.name));
    }
    Account account = change.kind == Kind::Change ? before.at(change.name) : Account{};
    account.name = change.name;
    account.removed = change.kind == Kind::Remove;
    account.roles = change.roles.value_or(account.roles);
    account.password = password.value_or(account.password);
    account.changedBy = by;
    account.changedAt = timeOfChange(state.changed, change.name);
    adopt(state, account);
    if (hasAdministrator(before) && !hasAdministrator(inForce(state))) {
        throw Refusal(msg("%1 is the only administrator; make another one first", change.name));
    }
    save(std::move(state));
}

void Accounts::merge(const std::string& changes) {
    ByName theirs;
    try {
        theirs = fromJson(Json::parse(changes));
    } catch (const std::exception& error) {
        throw MessageError(msg("cannot use the partner's accounts: %1", messageOf(error)));
    }
    const os::Descriptor turn = os::awaitTurn(folder_.path);
    State state = stateToChange();
    std::erase_if(theirs, [&](const auto& each) {
        return state.changed.contains(each.first) && !isNewer(each.second, state.changed.at(each.first));
    });
    for (const auto& [name, account] : theirs) adopt(state, account);
    if (!theirs.empty()) save(std::move(state));
}

void Accounts::restore(const std::string& accounts, const std::string& by) {
    ByName restored = fromJson(Json::parse(accounts));
    restored.erase(by);
    const os::Descriptor turn = os::awaitTurn(folder_.path);
    State state = stateToChange();
    for (auto& [name, account] : restored) {
        account.changedAt = timeOfChange(state.changed, name);
        account.changedBy = by;
        adopt(state, account);
    }
    if (const ByName after = inForce(state); after.size() > kMostAccounts)
        throw Refusal(msg("a station has at most %1 accounts", kMostAccounts));
    save(std::move(state));
}

Message describeChange(const protocol::AccountChange& change) {
    if (change.kind == Kind::Remove) return msg("Remove %1", change.name);
    std::vector<Message> parts{change.kind == Kind::Add ? msg("Add %1", change.name) : msg("Change %1", change.name)};
    if (change.roles)
        parts.push_back(*change.roles == 0 ? msg("with no role") : msg("as %1", protocol::roleNames(*change.roles)));
    if (change.password && change.kind != Kind::Add) parts.push_back(msg("with a new password"));
    return joined(std::move(parts), ", ");
}

}  // namespace bumpless::accounts
