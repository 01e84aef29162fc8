#pragma once

#include <map>
#include <mutex>

#include "runtime/core/message.h"
#include "runtime/core/protocol/access.h"
#include "runtime/linux/accounts/passwords.h"
#include "runtime/linux/unit/folder.h"

namespace bumpless::accounts {

inline constexpr std::size_t kMostAccounts = 200, kLongestName = 64;

struct Account : protocol::Account {
    PasswordHash password;
    bool removed = false;
};

/// A unit's accounts: those that it was created with, which are in unit.json and have every role, and all later
/// changes, in accounts.json. It follows what other processes do to that file. Any thread may call.
class Accounts {
public:
    Accounts(unit::Folder folder, std::vector<unit::User> initial);

    std::optional<Account> find(const std::string& name);
    std::vector<protocol::Account> list();

    /// Throws Refusal or std::system_error, and then nothing has changed.
    void change(const protocol::AccountChange& change, const std::string& by);

    /// The latest change to each account. Two units that have merged each other's give the same text.
    std::string changes();
    static std::string noChanges();
    /// Every account that is in force, in the same form.
    std::string all();
    /// Takes those of a partner's changes that are newer. Throws std::runtime_error.
    void merge(const std::string& changes);
    /// Takes every account in another unit's all(), except the one named `by`. Throws std::runtime_error.
    void restore(const std::string& accounts, const std::string& by);

private:
    struct State {
        std::map<std::string, Account> changed;
        std::vector<std::string> superseded;  // the salts of initial accounts that have been changed
        Message problem;                      // why the file cannot be used
    };

    void refresh();
    State stateToChange();
    std::map<std::string, Account> inForce(const State& state) const;
    void adopt(State& state, const Account& account) const;
    void save(State state);

    const unit::Folder folder_;
    const std::vector<unit::User> initial_;
    std::mutex mutex_;
    std::optional<std::string> stamp_;  // of the file as it was last read
    State state_;
    std::map<std::string, Account> inForce_;
    std::string changes_;
};

/// For the audit trail; it holds no password.
Message describeChange(const protocol::AccountChange& change);

}  // namespace bumpless::accounts
