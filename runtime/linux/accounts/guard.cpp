#include "runtime/linux/accounts/guard.h"

#include "runtime/linux/accounts/door.h"
#include "runtime/linux/accounts/refusal.h"

namespace bumpless::accounts {

using protocol::Frame;
using protocol::FrameType;
using Code = Refusal::Code;

Frame failure(const std::string& message, Code code) {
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
    return failure(refusal.what(), refusal.code());
} catch (const std::exception& error) {
    return failure(error.what());
}

void Guard::logIn(const Frame& request) {
    if (request.type != FrameType::Login) throw Refusal("log in first", Code::Denied);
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
        throw Refusal("the account " + caller_.user + (account ? " has a new password" : " has been removed"),
                      Code::Denied);
    }
    caller_.roles = account->roles;
}

protocol::Bytes Guard::serve(const Frame& request) {
    using Part = Audit::Part;
    const Rule rule = conversation_->ruleFor(request);
    Conversation::Deed deed;
    const auto record = [&](Part part, const std::string& refusal) {
        if (deed) door_.audit().record(part, {0, caller_.user, caller_.address, rule.action, *deed, refusal});
    };
    const Part part = rule.frequent ? Part::Writes : Part::Changes;
    try {
        if (rule.roles != 0 && (rule.roles & caller_.roles) == 0) {
            deed.emplace();
            throw Refusal(caller_.user + " may not " + rule.doing + ": that needs the role " +
                              protocol::roleNames(rule.roles, " or "),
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
            record(code == Code::Refused ? part : Part::Refusals, error.what());
        }
        throw;
    }
}

}  // namespace bumpless::accounts
