#include "runtime/linux/controller/requests/rules.h"

#include "runtime/linux/controller/refusal.h"

namespace bumpless::controller {

accounts::Rule ruleFor(protocol::FrameType request) {
    using namespace protocol;
    // There is no default, so a request without a rule does not compile.
    switch (request) {
    case FrameType::Status:
    case FrameType::FetchPart:
    case FrameType::Read:
    case FrameType::OpenRecording:
    case FrameType::FetchRecords: return {};
    case FrameType::ChangePassword: return {0, "account"};

    case FrameType::Write: return {kOperator | kEngineer, "write", phrase("write variables"), true};
    case FrameType::Acknowledge: return {kOperator | kEngineer, "acknowledge", phrase("acknowledge alarms"), true};

    case FrameType::DownloadPart:
    case FrameType::DownloadCommit:
    case FrameType::ChangeCommit: return {kEngineer, "download", phrase("download")};
    case FrameType::Control:
    case FrameType::Restart: return {kEngineer, "run", phrase("start or stop the application")};
    case FrameType::Force: return {kEngineer, "force", phrase("force variables")};
    case FrameType::Release:
    case FrameType::ReleaseAll: return {kEngineer, "release", phrase("release forces")};

    case FrameType::Switchover: return {kMaintainer, "switchover", phrase("switch over")};
    case FrameType::Activate: return {kMaintainer, "switchover", phrase("start a unit without its partner")};
    case FrameType::FetchSnapshot: return {kMaintainer | kEngineer, "snapshot", phrase("copy a station's data")};
    case FrameType::SnapshotPart:
    case FrameType::SnapshotCommit:
    case FrameType::DiscardKept: return {kMaintainer, "snapshot", phrase("replace a station's data")};
    case FrameType::Shadow: return {kMaintainer, "upgrade", phrase("upgrade")};

    case FrameType::ListAccounts:
    case FrameType::ChangeAccount: return {kAdministrator, "account", phrase("manage accounts")};
    case FrameType::FetchIdentity: return {kAdministrator, "identity", phrase("copy a station's keys and accounts")};
    case FrameType::AssumeIdentity:
        return {kAdministrator, "identity", phrase("replace a station's keys and accounts")};
    case FrameType::FetchAudit:
        return {kEngineer | kMaintainer | kAdministrator, "audit", phrase("read the audit trail")};

    case FrameType::Done:
    case FrameType::Failed:
    case FrameType::Login: break;
    }
    throw Refusal(unknownRequest(request));
}

}  // namespace bumpless::controller
