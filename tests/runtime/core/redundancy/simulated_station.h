#pragma once

#include "tests/runtime/core/redundancy/world.h"
#include "upgrade/procedure/station.h"

namespace bumpless::test {

/// The boot programs of a simulated pair, as far as an upgrade needs them. Time passes only while the procedure waits.
class SimulatedBootPrograms {
public:
    /// Both units have the packages of both versions.
    SimulatedBootPrograms(World& world, SimulatedSoftware newSoftware);

    static boot::Software version(int number);
    const boot::Status& status(int unit) const { return units_[unit].status; }
    /// One workstation's way to them. Its claim ends with it.
    std::unique_ptr<upgrade::Station> connect();
    /// The runtime dies, and its boot program starts the last good software.
    void kill(int unit);

private:
    class Connection;
    struct Unit {
        boot::Status status;
        boot::Software good;
    };

    void start(int unit);
    void unattended(int unit);

    World& world_;
    const SimulatedSoftware newSoftware_;
    std::array<Unit, 2> units_;
};

}  // namespace bumpless::test
