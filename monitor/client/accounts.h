#pragma once

// A station's accounts, from a workstation. These block, and throw client::Error.

#include "monitor/client/target.h"
#include "runtime/core/protocol/access.h"

namespace bumpless::client {

protocol::AccountList listAccounts(const Target& target);

/// Refuses to weaken the account in a local station's folder, which starts and stops it.
protocol::AccountList changeAccount(const Target& target, const protocol::AccountChange& change);

/// Of the target's own account. Its open connections end.
protocol::AccountList changePassword(const Target& target, const protocol::PasswordChange& change);

}  // namespace bumpless::client
