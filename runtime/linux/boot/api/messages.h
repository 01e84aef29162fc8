#pragma once

// The boot program's own link. It has the frames, the certificate and the login of the runtime's.

#include "runtime/core/message.h"
#include "runtime/core/protocol/frame.h"
#include "runtime/core/protocol/status.h"
#include "runtime/linux/boot/api/package.h"

namespace bumpless::boot {

inline constexpr std::uint32_t kUpgradeProtocol = 1;

/// Each takes a Request and is answered with a Status. All but Look need the claim.
enum class Command : std::uint8_t {
    Look = 64,         ///< With a token, also takes the claim if it is free.
    Release = 65,      ///< Gives up the claim.
    SaveJournal = 66,  ///< `journal`
    Stop = 67,         ///< Keeps the runtime stopped until Start, or until the claim ends.
    LoadPart = 68,     ///< `part`; the last one has the package checked and put in the spare slot.
    FetchPart = 69,    ///< `software`, `part` without data; answered with a Part.
    Start = 70,        ///< `software`, `onTrial`
    Trust = 71,        ///< Ends the trial.
    Accept = 72,       ///< Makes what runs the last good software. `keepPrevious`
};

struct Part {
    std::uint32_t total = 0, offset = 0;
    protocol::Bytes data = {};
};

/// The boot program keeps the body without reading it.
struct StoredJournal {
    std::uint64_t revision = 0;
    bool open = false;
    protocol::Bytes body = {};
};

struct Request {
    std::string token = {};  ///< Stands for one run of a procedure.
    std::string who = {};
    StoredJournal journal = {};
    Part part = {};
    Software software = {};
    bool onTrial = false, keepPrevious = false;
};

enum class Phase : std::uint8_t { Starting = 0, Ready = 1, Held = 2 };

struct Status {
    std::uint32_t upgradeProtocol = 0;
    std::string unit, architecture;
    std::uint64_t freeMemory = 0, freeStorage = 0;  ///< In bytes, less what the unit is set to keep free.
    std::uint64_t runtimeMemory = 0;
    std::vector<std::string> trustedKeys;

    Phase phase = Phase::Starting;
    Software current;  ///< What runs, or will.
    std::optional<Software> previous;
    std::vector<Software> stored;  ///< All that could be started.
    bool onTrial = false;
    Message fallback;  ///< Why it left the software that it was last told to start, if it did.

    std::string claimedBy;  ///< Empty if nobody.
    bool claimedByYou = false;
    StoredJournal journal;
};

void describe(auto& visit, Part& part) {
    visit(1, part.total);
    visit(2, part.offset);
    visit(3, part.data);
}

void describe(auto& visit, StoredJournal& journal) {
    visit(1, journal.revision);
    visit(2, journal.open);
    visit(3, journal.body);
}

void describe(auto& visit, Request& request) {
    visit(1, request.token);
    visit(2, request.who);
    visit(3, request.journal);
    visit(4, request.part);
    visit(5, request.software);
    visit(6, request.onTrial);
    visit(7, request.keepPrevious);
}

void describe(auto& visit, Status& status) {
    visit(1, status.upgradeProtocol);
    visit(2, status.unit);
    visit(3, status.architecture);
    visit(4, status.freeMemory);
    visit(5, status.freeStorage);
    visit(6, status.runtimeMemory);
    visit(7, status.trustedKeys);
    visit(8, status.phase);
    visit(9, status.current);
    visit(10, status.previous);
    visit(11, status.stored);
    visit(12, status.onTrial);
    visit(13, status.fallback, 17);
    visit(14, status.claimedBy);
    visit(15, status.claimedByYou);
    visit(16, status.journal);
}

}  // namespace bumpless::boot
