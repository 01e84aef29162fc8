#include "monitor/client/accounts.h"

#include "monitor/client/ask.h"

namespace bumpless::client {

using protocol::AccountList;
using protocol::FrameType;

namespace {

/// For two slow hashes on an emulated processor.
constexpr std::chrono::seconds kTimeout(40);

void spareOwnAccount(const Target& target, const std::string& name) {
    if (target.folder.empty() || Target::fromStation(target.folder).user != name) return;
    throw Error(Error::Kind::Refused,
                msg("%1 is the account in this local station's folder, which needs it as it is", name));
}

}  // namespace

AccountList listAccounts(const Target& target) {
    Client client(target);
    return askAboutAccess<AccountList>(client, FrameType::ListAccounts);
}

AccountList changeAccount(const Target& target, const protocol::AccountChange& change) {
    if (change.kind != protocol::AccountChange::Kind::Add) spareOwnAccount(target, change.name);
    Client client(target, kTimeout);
    return askAboutAccess<AccountList>(client, FrameType::ChangeAccount, encode(change));
}

AccountList changePassword(const Target& target, const protocol::PasswordChange& change) {
    spareOwnAccount(target, target.user);
    Client client(target, kTimeout);
    return askAboutAccess<AccountList>(client, FrameType::ChangePassword, encode(change));
}

}  // namespace bumpless::client
