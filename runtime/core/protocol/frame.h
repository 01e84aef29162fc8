#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "runtime/core/message.h"

namespace bumpless::protocol {

/// Changes only when a side could not get by with ignoring the fields and requests that it does not know.
inline constexpr std::uint8_t kVersion = 1;

inline constexpr std::uint32_t kMaxPayload = 4 << 20;
inline constexpr std::uint32_t kMaxPayloadBeforeLogin = 1024;

/// Each request gets one answer, Done or Failed. Codes are never reused.
enum class FrameType : std::uint8_t {
    Done = 1,
    Failed = 2,  // Failure

    Login = 16,           // Login
    Status = 17,          // -> UnitStatus
    Control = 18,         // Control
    DownloadPart = 19,    // ImagePart
    DownloadCommit = 20,  // Start
    FetchPart = 21,       // ImagePart without data -> ImagePart
    Read = 22,            // ValueRequest with ranges -> Values
    Write = 23,           // ValueRequest with assignments
    Force = 24,           // ValueRequest with assignments
    Release = 25,         // ValueRequest with ranges
    ReleaseAll = 26,
    OpenRecording = 27,  // Recording
    FetchRecords = 28,   // RecordsWanted -> Records
    ChangeCommit = 29,   // ChangePlan; ends a download as DownloadCommit does
    Restart = 30,        // Start
    Switchover = 31,     // Switchover -> Handover
    Shadow = 32,         // ShadowRun with scans -> ShadowRun

    ListAccounts = 40,    // -> AccountList
    ChangeAccount = 41,   // AccountChange -> AccountList
    ChangePassword = 42,  // PasswordChange -> AccountList without accounts
    FetchAudit = 43,      // AuditWanted -> AuditPage
    Acknowledge = 44,     // Acknowledgement

    Activate = 50,        // to a unit that waits for its partner
    FetchSnapshot = 51,   // SnapshotPart without data -> SnapshotPart
    SnapshotPart = 52,    // SnapshotPart
    SnapshotCommit = 53,  // a warm start from the snapshot that was sent
    DiscardKept = 54,     // SnapshotPart with only a name
    FetchIdentity = 55,   // -> Identity
    AssumeIdentity = 56,  // Identity; only while the unit has no application
};

struct Frame {
    FrameType type = FrameType::Done;
    std::vector<std::uint8_t> payload = {};
};

using HeaderBytes = std::array<std::uint8_t, 8>;

struct Header {
    FrameType type = FrameType::Done;
    std::uint32_t payloadSize = 0;
    Phrase problem = {};  ///< Why the frame cannot be accepted, if it cannot.
};

Header parseHeader(const HeaderBytes& bytes, std::uint32_t payloadLimit);

/// The header followed by the payload.
std::vector<std::uint8_t> serialize(const Frame& frame);

}  // namespace bumpless::protocol
