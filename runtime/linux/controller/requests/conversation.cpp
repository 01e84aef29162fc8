#include "runtime/linux/controller/requests/conversation.h"

#include <utility>

#include "runtime/core/protocol/dispatch.h"
#include "runtime/linux/accounts/door.h"
#include "runtime/linux/controller/controller.h"
#include "runtime/linux/controller/pair/account_mirror.h"
#include "runtime/linux/controller/refusal.h"
#include "runtime/linux/controller/requests/identity.h"
#include "runtime/linux/controller/requests/rules.h"

namespace bumpless::controller {

using accounts::expect;
using protocol::encode;
using protocol::Frame;
using protocol::FrameType;

accounts::Rule RuntimeConversation::ruleFor(const Frame& request) const { return controller::ruleFor(request.type); }

protocol::Bytes RuntimeConversation::serve(const Frame& request, const accounts::Caller& caller, Deed& deed) {
    ApplicationRequests common(controller_, download_, caller, deed);
    if (auto answer = protocol::dispatch(common, request.type, request.payload)) {
        if (answer->type == FrameType::Failed) throw Refusal(expect<protocol::Failure>(*answer));
        return std::move(answer->payload);
    }
    switch (request.type) {
    case FrameType::Acknowledge: deed = Message::verbatim(expect<protocol::Acknowledgement>(request).alarm); return {};

    case FrameType::FetchSnapshot: return encode(snapshots_.fetch(expect<protocol::SnapshotPart>(request), deed));
    case FrameType::SnapshotPart: snapshots_.receive(expect<protocol::SnapshotPart>(request)); return {};
    case FrameType::SnapshotCommit: snapshots_.commit(deed); return {};
    case FrameType::DiscardKept:
        deed = msg("Remove what is kept aside");
        controller_.discardKept(expect<protocol::SnapshotPart>(request).kept);
        return {};

    case FrameType::FetchIdentity:
        deed = msg("Copy the keys, the accounts and the settings");
        return encode(identityOf(controller_.folder(), door_.accounts()));
    case FrameType::AssumeIdentity:
        deed = msg("Take the keys and the accounts of a backup");
        if (controller_.status().applicationId != 0) throw Refusal(msg("the unit has an application"));
        assumeIdentity(controller_.folder(), door_.accounts(), expect<protocol::Identity>(request), caller.user);
        return {};

    case FrameType::Activate:
        deed = msg("Start without the partner");
        controller_.activate();
        return {};
    case FrameType::Switchover: {
        const auto wanted = expect<protocol::Switchover>(request);
        deed = wanted.force ? msg("Hand control to the partner, by force") : msg("Hand control to the partner");
        return encode(controller_.switchOver(wanted));
    }
    case FrameType::Shadow: {
        deed = msg("Shadow run");
        const auto run = controller_.runInShadow(expect<protocol::ShadowRun>(request).scans);
        deed = run.passed() ? msg("Shadow run, which passed") : msg("Shadow run, which failed");
        return encode(run);
    }

    case FrameType::ListAccounts:
        return encode(protocol::AccountList{door_.accounts().list(), mirror_ != nullptr && !mirror_->inStep()});
    case FrameType::ChangeAccount: {
        const auto change = expect<protocol::AccountChange>(request);
        deed = accounts::describeChange(change);
        door_.accounts().change(change, caller.user);
        return encode(afterChange(door_.accounts().list()));
    }
    case FrameType::ChangePassword:
        changePassword(expect<protocol::PasswordChange>(request), caller, deed);
        return encode(afterChange({}));
    case FrameType::FetchAudit: return encode(door_.audit().fetch(expect<protocol::AuditWanted>(request)));

    default: throw Refusal(protocol::unknownRequest(request.type));
    }
}

void RuntimeConversation::changePassword(const protocol::PasswordChange& change, const accounts::Caller& caller,
                                         Deed& deed) {
    door_.admit({caller.user, change.current}, caller.address);  // the screen may have been left unattended
    const protocol::AccountChange own{protocol::AccountChange::Kind::Change, caller.user, {}, change.next};
    deed = accounts::describeChange(own);
    door_.accounts().change(own, caller.user);
}

protocol::AccountList RuntimeConversation::afterChange(std::vector<protocol::Account> accounts) {
    if (mirror_ == nullptr) return {std::move(accounts)};
    if (controller_.status().pair->partnerRole != protocol::UnitRole::Down) mirror_->awaitPartner();
    return {std::move(accounts), !mirror_->inStep()};
}

}  // namespace bumpless::controller
