#include "runtime/linux/controller/requests/conversation.h"

#include <cinttypes>
#include <cstdio>
#include <utility>

#include "runtime/linux/accounts/door.h"
#include "runtime/linux/controller/application/recordings.h"
#include "runtime/linux/controller/controller.h"
#include "runtime/linux/controller/pair/account_mirror.h"
#include "runtime/linux/controller/refusal.h"
#include "runtime/linux/controller/requests/operator_writes.h"
#include "runtime/linux/controller/requests/rules.h"

namespace bumpless::controller {

using accounts::expect;
using protocol::encode;
using protocol::Frame;
using protocol::FrameType;
using protocol::ValueRequest;

namespace {

std::string startText(protocol::Start start) { return start.warm ? "Warm start" : "Cold start"; }

std::string identityText(protocol::ApplicationId identity) {
    std::array<char, 17> digits{};
    std::snprintf(digits.data(), digits.size(), "%016" PRIx64, identity);
    return digits.data();
}

}  // namespace

accounts::Rule RuntimeConversation::ruleFor(const Frame& request) const { return controller::ruleFor(request.type); }

protocol::Bytes RuntimeConversation::serve(const Frame& request, const accounts::Caller& caller, Deed& deed) {
    switch (request.type) {
    case FrameType::Status: {
        protocol::UnitStatus status = controller_.status();
        status.roles = caller.roles;
        return encode(status);
    }
    case FrameType::Read: return encode(controller_.read(expect<ValueRequest>(request)));
    case FrameType::FetchPart: return encode(controller_.fetch(expect<protocol::ImagePart>(request)));
    case FrameType::OpenRecording:
        controller_.recordings().open(expect<protocol::Recording>(request), caller.user);
        break;
    case FrameType::FetchRecords:
        return encode(controller_.recordings().fetch(expect<protocol::RecordsWanted>(request)));

    case FrameType::Write: write(named(request, deed), caller.roles); break;
    case FrameType::Force: controller_.force(named(request, deed)); break;
    case FrameType::Release: controller_.release(named(request, deed)); break;
    case FrameType::ReleaseAll:
        deed = "All forces";
        controller_.releaseAll();
        break;
    case FrameType::Acknowledge: deed = expect<protocol::Acknowledgement>(request).alarm; break;

    case FrameType::Control: control(expect<protocol::Control>(request), deed); break;
    case FrameType::DownloadPart: receivePart(expect<protocol::ImagePart>(request)); break;
    case FrameType::DownloadCommit:
    case FrameType::ChangeCommit: commit(request, deed); break;
    case FrameType::Restart: {
        const auto start = expect<protocol::Start>(request);
        deed = startText(start);
        controller_.restart(start);
        break;
    }
    case FrameType::Switchover: deed = "Hand control to the partner"; return encode(controller_.switchOver());
    case FrameType::Shadow: {
        deed = "Shadow run";
        const auto run = controller_.runInShadow(expect<protocol::ShadowRun>(request).scans);
        *deed += run.passed() ? ", which passed" : ", which failed";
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

    case FrameType::Done:
    case FrameType::Failed:
    case FrameType::Login: break;  // they have no rule, so they never get here
    }
    return {};
}

void RuntimeConversation::receivePart(const protocol::ImagePart& part) {
    if (part.imageSize > protocol::kMaxImageSize) {
        throw Refusal("the application is too large: the limit is " + std::to_string(protocol::kMaxImageSize) +
                      " bytes");
    }
    if (part.offset == 0) {
        downloading_ = controller_.beginDownload();
        download_.clear();
        downloadSize_ = part.imageSize;
    }
    if (part.imageSize != downloadSize_ || part.offset != download_.size() ||
        part.data.size() > downloadSize_ - download_.size()) {
        throw Refusal("the parts of the download do not fit together");
    }
    download_.insert(download_.end(), part.data.begin(), part.data.end());
}

void RuntimeConversation::commit(const Frame& request, Deed& deed) {
    // A download ends with its commit, whether that succeeds or not.
    const auto ending = std::exchange(downloading_, {});
    protocol::Bytes image = std::exchange(download_, {});
    if (image.size() != std::exchange(downloadSize_, 0)) throw Refusal("the download is incomplete");
    protocol::ApplicationId identity = 0;
    if (request.type == FrameType::DownloadCommit) {
        const auto start = expect<protocol::Start>(request);
        deed = startText(start);
        identity = controller_.install(std::move(image), start);
        *deed += " of";
    } else {
        auto plan = expect<protocol::ChangePlan>(request);
        deed = "Online change from " + identityText(plan.from);
        identity = controller_.changeOnline(std::move(image), std::move(plan));
        *deed += " to";
    }
    *deed += " application " + identityText(identity);
}

void RuntimeConversation::control(const protocol::Control& request, Deed& deed) {
    using scan::RunCommand;
    const auto cores = controller_.status().cores;
    const RunCommand command = request.command;
    deed = command == RunCommand::Start        ? "Start "
           : command == RunCommand::Stop       ? "Stop "
           : command == RunCommand::Pause      ? "Pause "
           : command == RunCommand::SingleScan ? "Step "
                                               : "An unknown command to ";
    *deed += !request.core ? "all cores" : *request.core < cores.size() ? cores[*request.core].name : "an unknown core";
    controller_.control(request);
}

ValueRequest RuntimeConversation::named(const Frame& request, Deed& deed) const {
    ValueRequest asked = expect<ValueRequest>(request);
    // What the request does not use must not show in the audit trail.
    request.type == FrameType::Release ? asked.assignments.clear() : asked.ranges.clear();
    deed = controller_.variables(asked.application)->describe(asked);
    return asked;
}

void RuntimeConversation::write(const ValueRequest& request, protocol::Roles roles) {
    if ((roles & protocol::kEngineer) == 0) {
        checkOperatorWrites(*controller_.variables(request.application), request.assignments, [&](const auto& limit) {
            return controller_.read({request.application, {limit}, {}}).values.front();
        });
    }
    controller_.write(request);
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
