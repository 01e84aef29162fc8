#pragma once

// The times of the latest writes, which the plant shows in input registers so that they can be read from any host.

#include <span>
#include <vector>

#include "runtime/core/io_plan/plan.h"

namespace bumpless::io {
class ModbusClient;
}

namespace bumpless::plant {

struct Arrival {
    std::int64_t timeNs = 0;  ///< On the plant's monotonic clock.
    io::Table table = io::Table::Holding;
    std::uint32_t start = 0;
};

class ArrivalLog {
public:
    ArrivalLog();

    void add(const Arrival& arrival);
    /// False if these input registers are not the log's.
    bool read(std::uint32_t start, std::span<io::Item> items) const;

private:
    std::uint32_t count_ = 0;
    std::vector<io::Item> registers_;
};

/// Follows a plant's log from now on. Throws std::runtime_error if the device has none, or if entries were missed.
class ArrivalReader {
public:
    explicit ArrivalReader(io::ModbusClient& client) : client_(client), next_(count()) {}

    std::vector<Arrival> readNew();

private:
    std::uint32_t count();

    io::ModbusClient& client_;
    std::uint32_t next_;
};

}  // namespace bumpless::plant
