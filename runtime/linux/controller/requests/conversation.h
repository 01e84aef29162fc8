#pragma once

#include <memory>
#include <string>

#include "runtime/core/protocol/access.h"
#include "runtime/linux/accounts/guard.h"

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
    void receivePart(const protocol::ImagePart& part);
    void commit(const protocol::Frame& request, Deed& deed);
    void control(const protocol::Control& request, Deed& deed);
    protocol::ValueRequest named(const protocol::Frame& request, Deed& deed) const;
    void write(const protocol::ValueRequest& request, protocol::Roles roles);
    void changePassword(const protocol::PasswordChange& change, const accounts::Caller& caller, Deed& deed);
    protocol::AccountList afterChange(std::vector<protocol::Account> accounts);

    Controller& controller_;
    accounts::Door& door_;
    AccountMirror* mirror_;
    std::shared_ptr<void> downloading_;
    protocol::Bytes download_;
    std::uint32_t downloadSize_ = 0;
};

}  // namespace bumpless::controller
