#pragma once

#include "runtime/core/protocol/access.h"
#include "runtime/linux/controller/requests/application_requests.h"
#include "runtime/linux/controller/requests/snapshot_requests.h"

namespace bumpless::controller {

class AccountMirror;
class Controller;

/// One client's conversation with the runtime, and its download so far.
class RuntimeConversation final : public accounts::Conversation {
public:
    /// `mirror` is null on a single unit.
    RuntimeConversation(Controller& controller, accounts::Door& door, AccountMirror* mirror)
        : controller_(controller), door_(door), mirror_(mirror) {}

    accounts::Rule ruleFor(const protocol::Frame& request) const override;
    protocol::Bytes serve(const protocol::Frame& request, const accounts::Caller& caller, Deed& deed) override;

private:
    void changePassword(const protocol::PasswordChange& change, const accounts::Caller& caller, Deed& deed);
    protocol::AccountList afterChange(std::vector<protocol::Account> accounts);

    Controller& controller_;
    accounts::Door& door_;
    AccountMirror* mirror_;
    Download download_;
    SnapshotRequests snapshots_{controller_};
};

}  // namespace bumpless::controller
