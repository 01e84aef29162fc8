#pragma once

#include <mutex>

#include "runtime/linux/os/periodic.h"

namespace bumpless::accounts {
class Accounts;
}

namespace bumpless::controller {

class Replication;

/// Keeps the accounts of a pair's units the same. Each tells the other all its changes, and takes the newer ones, so
/// it does not matter which was active, or down, when an account was changed.
class AccountMirror {
public:
    AccountMirror(accounts::Accounts& accounts, Replication& replication, std::string pairKey);

    /// Whether the partner, when it was last heard, had what this unit has now.
    bool inStep();
    /// Waits briefly for that.
    void awaitPartner();

private:
    void exchange();

    accounts::Accounts& accounts_;
    Replication& replication_;
    const std::string key_;
    std::string sent_, problem_;
    std::mutex mutex_;
    std::string heard_;
    bool merged_ = true;
    os::Periodic thread_;
};

}  // namespace bumpless::controller
