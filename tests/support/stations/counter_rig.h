#pragma once

// What tests and benchmarks of continuity share: a program that sends its count of scans to the simulated plant.

#include <span>
#include <string>

#include "monitor/client/client.h"
#include "tests/support/stations/plant_fixture.h"

namespace bumpless::test {

struct Program {
    std::string text;
    std::string settings = {};  ///< project.json

    /// Throws std::runtime_error with the diagnostics.
    client::Bytes image() const;
};

/// `P.scans` counts on core One and goes to holding register 0 of the plant. `Q.seen` is core Two's copy of it.
/// `declarations` come first in P, so that they move all else; `statements` end it.
Program counterProgram(const std::string& plantAddress, int cycleMs, const std::string& declarations = {},
                       const std::string& statements = {}, const std::string& moreSettings = {});

/// Live values by name, as IEC literals.
class Variables {
public:
    explicit Variables(client::Client& client) : client_(client) {}

    std::string read(const std::string& name);
    long long number(const std::string& name) { return std::stoll(read(name)); }
    void write(const std::string& name, const std::string& literal);
    void force(const std::string& name, const std::string& literal);

private:
    client::Client& client_;
};

/// Waits until one unit is in control and the other is its synchronized standby, and returns them in that order.
std::pair<protocol::UnitStatus, protocol::UnitStatus> awaitRedundancy(client::Client& client);

/// The first place at which the counter jumps, goes back, or stands still more often than allowed; empty if none.
std::string flawIn(std::span<const plant::Signal> series, std::size_t repeatsAllowed);

}  // namespace bumpless::test
