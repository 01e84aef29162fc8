#include "runtime/linux/accounts/guard.h"

#include "runtime/core/message_error.h"
#include "runtime/linux/accounts/door.h"
#include "runtime/linux/accounts/refusal.h"

namespace bumpless::accounts {

using protocol::Frame;
using protocol::FrameType;
using Code = Refusal::Code;

namespace {

Message anyOf(protocol::Roles roles) {
    Message names;
    for (const protocol::Roles role : protocol::eachOf(roles)) {
        const Message name = protocol::roleName(role);
        names = names.empty() ? name : msg("%1 or %2", names, name);
    }
    return names;
}

}  // namespace

Frame failure(const Message& message, Code code) {
    return {FrameType::Failed, protocol::encode(protocol::Failure{code, message})};
}

Guard::Guard(Door& door, const std::string& address, std::unique_ptr<Conversation> conversation)
    : door_(door), conversation_(std::move(conversation)), caller_{{}, address} {}

Frame Guard::handle(const Frame& request) try {
    if (!loggedIn_) {
        logIn(request);
        return {};
    }
    renewRoles();
    return {FrameType::Done, serve(request)};
} catch (const Refusal& refusal) {
    return failure(messageOf(refusal), refusal.code());
} catch (const std::exception& error) {
    return failure(messageOf(error));
}

void Guard::logIn(const Frame& request) {
    if (request.type != FrameType::Login) throw Refusal(msg("log in first"), Code::Denied);
    const Account account = door_.admit(expect<protocol::Login>(request), caller_.address);
    caller_ = {account.name, caller_.address, account.roles};
    salt_ = account.password.salt;
    loggedIn_ = true;
}

/// A change to an account holds from its next request, also on connections that are open.
void Guard::renewRoles() {
    const auto account = door_.accounts().find(caller_.user);
    loggedIn_ = account && account->password.salt == salt_;
    if (!loggedIn_) {
        throw Refusal(account ? msg("the account %1 has a new password", caller_.user)
                              : msg("the account %1 has been removed", caller_.user),
                      Code::Denied);
    }
    caller_.roles = account->roles;
}

protocol::Bytes Guard::serve(const Frame& request) {
    using Part = Audit::Part;
    const Rule rule = conversation_->ruleFor(request);
    Conversation::Deed deed;
    const auto record = [&](Part part, const Message& refusal) {
        if (deed) door_.audit().record(part, {0, caller_.user, caller_.address, rule.action, *deed, refusal});
    };
    const Part part = rule.frequent ? Part::Writes : Part::Changes;
    try {
        if (rule.roles != 0 && (rule.roles & caller_.roles) == 0) {
            deed.emplace();
            throw Refusal(msg("%1 may not %2: that needs the role %3", caller_.user, rule.doing, anyOf(rule.roles)),
                          Code::Forbidden);
        }
        protocol::Bytes answer = conversation_->serve(request, caller_, deed);
        record(part, {});
        return answer;
    } catch (const std::exception& error) {
        const auto* refusal = dynamic_cast<const Refusal*>(&error);
        const Code code = refusal ? refusal->code() : Code::Refused;
        // Nothing was done about these two, and the client asks again by itself.
        if (code != Code::NotActive && code != Code::ApplicationChanged) {
            record(code == Code::Refused ? part : Part::Refusals, messageOf(error));
        }
        throw;
    }
}

}  // namespace bumpless::accounts
