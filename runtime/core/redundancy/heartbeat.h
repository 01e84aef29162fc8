#pragma once

#include <cstdint>
#include <string>

#include "runtime/core/nanos.h"

namespace bumpless::redundancy {

/// Of all that the units of a pair exchange. It changes only when skipping unknown fields and messages will not do.
inline constexpr std::uint8_t kVersion = 1;

enum class Role : std::uint8_t { Starting = 0, Standby = 1, Active = 2 };

/// What a unit tells its partner about itself.
struct Heartbeat {
    std::string name;
    std::uint64_t incarnation = 0;  ///< Random, and new for each run of the runtime.
    Nanos sent = 0;                 ///< By the sender's clock. It rises with every heartbeat.
    // Those two fields of the latest heartbeat that the sender has heard. They show that this one is no replay.
    std::uint64_t heardIncarnation = 0;
    Nanos heardSent = 0;
    bool wantsAnswer = false;

    Role role = Role::Starting;
    bool follows = false;        ///< A promise not to take over until a whole silence after hearing `heardSent`.
    bool holdsPlant = false;     ///< It has been allowed to send control signals, and is not known to be cut off.
    bool incumbent = false;      ///< It has held the plant since it became active.
    bool alone = false;          ///< It controls on the plant's word, not on its partner's promise.
    bool offering = false;       ///< It has stopped at a scan boundary, for the partner to go on.
    bool leaving = false;        ///< The last heartbeat of this incarnation.
    bool synchronized = false;   ///< As the active unit sees it.
    bool eligible = false;       ///< It may become active.
    bool hasState = false;       ///< It holds a running application's state, not just what it had stored.
    std::uint64_t epoch = 0;     ///< Rises whenever another unit gets the plant.
    std::uint64_t revision = 0;  ///< Of what it has stored.
};

// The tags are the wire format, which two versions of the system software share.
void describe(auto& visit, Heartbeat& beat) {
    visit(1, beat.name);
    visit(2, beat.incarnation);
    visit(3, beat.sent);
    visit(4, beat.heardIncarnation);
    visit(5, beat.heardSent);
    visit(6, beat.wantsAnswer);
    visit(7, beat.role);
    visit(8, beat.follows);
    visit(9, beat.holdsPlant);
    visit(10, beat.incumbent);
    visit(11, beat.alone);
    visit(12, beat.offering);
    visit(13, beat.leaving);
    visit(14, beat.synchronized);
    visit(15, beat.eligible);
    visit(16, beat.hasState);
    visit(17, beat.epoch);
    visit(18, beat.revision);
}

}  // namespace bumpless::redundancy
