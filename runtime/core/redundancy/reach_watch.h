#pragma once

#include <optional>

#include "runtime/core/redundancy/heartbeat.h"

namespace bumpless::redundancy {

/// Why an active unit that is otherwise sound should hand over.
enum class Motive : std::uint8_t {
    None,
    ReachesFewer,  ///< Its partner reaches more devices.
    ServesFewer,   ///< It has just been handed the plant, and fewer devices take its outputs than took its partner's.
};

/// Compares the devices that the two units reach, and is slow enough about it that control never flaps.
class ReachWatch {
public:
    struct Verdict {
        Motive motive = Motive::None;
        bool probe = false;  ///< Ask every device now, so that both units judge by fresh answers.
    };

    /// At each heartbeat while the pair is synchronized. `timeout` is the longest that a device may take to answer.
    Verdict look(Role role, const Credentials& own, const Credentials& partner, Nanos timeout, Nanos now);
    /// At each heartbeat while it is not.
    void lookAway();

    /// This unit has been handed the plant by one that served that many devices, or that insisted.
    void received(std::uint32_t served, bool insisted, Nanos now);
    /// This unit has handed over, or has been handed the plant, because of the devices.
    void holdOff(Nanos now);

private:
    static constexpr Nanos kFirstHoldOff = 10'000 * kMillisecond;

    std::optional<Nanos> shortSince_;
    Nanos lastProbe_ = 0, heldUntil_ = 0, holdOff_ = kFirstHoldOff, trialBegan_ = 0;
    std::uint32_t expected_ = 0;   // served by the unit that handed over
    std::uint32_t tolerated_ = 0;  // how many fewer devices this unit was given the plant with, on purpose
};

}  // namespace bumpless::redundancy
