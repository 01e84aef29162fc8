#pragma once

// The record of one upgrade or rollback. Both boot programs keep it, so that any workstation can carry on.

#include <array>

#include "runtime/core/message.h"
#include "runtime/linux/boot/api/messages.h"

namespace bumpless::upgrade {

using boot::Software;

enum class Kind : std::uint8_t { Upgrade = 0, Rollback = 1 };
enum class Step : std::uint8_t { Confirm = 1, StopStandby = 2, Load = 3, Equalize = 4, HandOver = 5, Finish = 6 };
inline constexpr std::array kSteps{Step::Confirm,  Step::StopStandby, Step::Load,
                                   Step::Equalize, Step::HandOver,    Step::Finish};

/// Cancelled and Failed both mean that the pair is back on the software that it had.
enum class Outcome : std::uint8_t { Open = 0, Done = 1, Cancelled = 2, Failed = 3 };

struct Check {
    enum class Result : std::uint8_t { Passed = 0, Warning = 1, Failed = 2 };

    Message title, needed;
    Result result = Result::Passed;
    Message found = {}, advice = {};
};

struct Entry {
    std::int64_t time = 0;  ///< When it began, in milliseconds since 1970, UTC.
    std::int64_t durationMs = 0;
    std::string who;
    Message title, result;
};

struct Journal {
    std::string id;
    Kind kind = Kind::Upgrade;
    Software from, to;
    Step reached = Step::Confirm;  ///< The latest that was done.
    bool goingBack = false;
    Outcome outcome = Outcome::Open;
    Message failure;  ///< What was wrong with the new software, if anything.
    std::optional<std::int64_t> holdNs;
    std::vector<Check> checks;
    std::vector<Entry> entries;

    bool open() const { return outcome == Outcome::Open; }
};

protocol::Bytes encode(const Journal& journal);
/// Throws std::runtime_error if it is malformed.
Journal decodeJournal(std::span<const std::uint8_t> bytes);

Phrase wordFor(Kind kind);
Phrase wordFor(Outcome outcome);
Phrase wordFor(Check::Result result);

}  // namespace bumpless::upgrade
