#pragma once

// Whether the I/O devices allow a handover, and whether they have followed one.

#include "upgrade/procedure/station_view.h"

namespace bumpless::upgrade {

/// Passes unless the standby is running, and reaches fewer devices than the active unit.
Check checkDevices(const StationView& station);

/// Whether a unit has yet to learn if it reaches some device.
bool isConnecting(const StationView& station);

/// Follows the devices that took the outputs before a handover.
class Delivery {
public:
    /// The two units as they were just before it.
    Delivery(protocol::UnitStatus giver, protocol::UnitStatus taker)
        : giver_(std::move(giver)), taker_(std::move(taker)) {}

    /// Whether each of them has taken outputs from the new side.
    bool isConfirmed(const protocol::UnitStatus& taker) const;
    /// Those that have failed for the new side while the old one still reaches them, or nothing.
    std::string failures(const protocol::UnitStatus& giver, const protocol::UnitStatus& taker) const;

private:
    bool wasServed(std::size_t device) const;

    const protocol::UnitStatus giver_, taker_;
};

}  // namespace bumpless::upgrade
