#pragma once

#include <deque>

#include "runtime/drivers/modbus/server.h"
#include "tests/support/stations/counter_rig.h"

namespace bumpless::test {

/// What makes a small program as large as a plant's: 5,000 running timers at 20 ms on one core, 500 PID loops at 50 ms
/// on another, and 29 more devices, which this serves.
class PlantSize {
public:
    PlantSize();

    /// The program has one device, and one or two resources.
    Program enlarge(Program program) const;

private:
    std::deque<io::ModbusServer> devices_;
};

}  // namespace bumpless::test
