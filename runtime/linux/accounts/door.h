#pragma once

#include "runtime/linux/accounts/accounts.h"
#include "runtime/linux/accounts/audit.h"
#include "runtime/linux/accounts/throttle.h"

namespace bumpless::accounts {

/// Checks passwords, and holds what all connections to one program share. Any thread may call.
class Door {
public:
    Door(const unit::Folder& folder, const unit::Settings& settings);

    Accounts& accounts() { return accounts_; }
    Audit& audit() { return audit_; }

    /// Throws Refusal (Denied). It takes the time of a slow hash until the account's password has been given once.
    Account admit(const protocol::Login& login, const std::string& address);

private:
    struct Attempt {
        Throttle::Origin origin;
        std::optional<Account> account;
        unit::Seal digest{};  // of the salt and the password, under a key that never leaves this process
    };

    std::optional<bool> recall(const Attempt& attempt);
    void remember(const Attempt& attempt, bool right);

    Accounts accounts_;
    Audit audit_;
    std::mutex hashing_;  // one slow hash at a time
    std::mutex mutex_;    // for the rest
    unit::Sealer sealer_;
    Throttle throttle_;
    std::map<std::string, std::pair<std::string, unit::Seal>> proven_;  // by name: a salt, and the right digest for it
};

}  // namespace bumpless::accounts
