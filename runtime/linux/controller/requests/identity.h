#pragma once

#include "runtime/linux/accounts/accounts.h"

namespace bumpless::controller {

protocol::Identity identityOf(const unit::Folder& folder, accounts::Accounts& accounts);

/// Takes the certificate, and adds the trusted keys and the accounts. The settings stay, and so does the account of
/// `caller`, who would otherwise be locked out halfway. Throws std::runtime_error.
void assumeIdentity(const unit::Folder& folder, accounts::Accounts& accounts, const protocol::Identity& identity,
                    const std::string& caller);

}  // namespace bumpless::controller
