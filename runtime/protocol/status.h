#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "runtime/scan/core_status.h"

namespace bumpless::protocol {

using Bytes = std::vector<std::uint8_t>;

/// The identity of an application image; 0 stands for no application.
using ApplicationId = std::uint64_t;

/// A place in one core's data memory. With a bit (0 to 7) the size is 1, and the value is one byte, 0 or 1.
struct Range {
    std::uint32_t core = 0, offset = 0, size = 0;
    std::optional<std::uint8_t> bit = {};

    bool operator==(const Range&) const = default;
};

struct Assignment {
    Range range;
    Bytes value;  ///< Exactly `range.size` bytes.
};

struct FaultReport {
    std::string message;     ///< Such as "division by zero".
    std::string file;        ///< As the image names it; empty when unknown.
    std::uint32_t line = 0;  ///< From 1; 0 when unknown.

    std::string text() const { return file.empty() ? message : file + ":" + std::to_string(line) + ": " + message; }
};

struct CoreStatus {
    std::string name;
    scan::CoreState state = scan::CoreState::Stopped;
    scan::Nanos period = 0;  ///< Of the fastest task.
    scan::Statistics statistics;
    bool sharedStale = false;          ///< The latest scan could not exchange its shared variables.
    bool realTime = false;             ///< The system granted real-time scheduling.
    std::optional<std::uint32_t> cpu;  ///< The processor that the thread is pinned to, if it is.
    std::optional<FaultReport> fault;
    std::vector<Assignment> forces;
};

struct UnitStatus {
    std::string name;
    std::string role;  ///< "active", "standby" or "down".
    bool synchronized = false;
    std::string systemVersion;
    std::uint32_t pid = 0, bootPid = 0;
    ApplicationId applicationId = 0;
    std::vector<CoreStatus> cores;  ///< In the image's order; empty without an application.
};

}  // namespace bumpless::protocol
