#pragma once

#include <cstdint>
#include <span>

#include "runtime/core/protocol/status.h"
#include "runtime/core/scan/record_ring.h"

namespace bumpless::scan {

/// One core's part of a recording. Once in each period, between two scans, the core copies the ranges into the ring.
/// Its owner provides all of its memory.
struct Sampler {
    Nanos period = 0;
    std::span<const protocol::Range> ranges;
    std::uint8_t* staging = nullptr;  ///< Room for one record: the ranges' values, one after the other.
    RecordRing* ring = nullptr;       ///< Its times are in milliseconds since 1970, UTC.

    // Kept by the core.
    Nanos taken = -1;  ///< The start of the last period that was sampled, on the core's clock.
    std::int64_t stamp = INT64_MIN;
    Sampler* next = nullptr;
};

}  // namespace bumpless::scan
