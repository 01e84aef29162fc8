#pragma once

#include <functional>
#include <list>
#include <optional>
#include <vector>

#include "runtime/core/message.h"
#include "runtime/core/protocol/messages.h"
#include "runtime/core/scan/sampler.h"

namespace bumpless::state {

/// Where a variable lies in the next application; nothing if its value is not kept.
using Relocation = std::function<std::optional<protocol::Range>(const protocol::Range&)>;

/// The latest records of some variables, which each core samples into a ring of its own.
class Recording {
public:
    /// Twice the 10 s that a recorder may be away: it also needs time to start, and loses what it had not stored.
    static constexpr Nanos kKept = 20'000 * kMillisecond;
    static constexpr Nanos kAbandoned = 600'000 * kMillisecond;

    /// What one core contributes.
    struct Track {
        Track(std::span<const protocol::Range> ranges, std::uint32_t periodMs, Nanos kept);

        protocol::Bytes staging;
        std::vector<scan::RecordRing::Word> storage;
        scan::RecordRing ring;
        scan::Sampler sampler;
    };

    /// Why it cannot be recorded, or nothing. The ranges are left to Cores::obstacleToRead.
    static Message obstacleTo(const protocol::Recording& wanted);
    static std::uint64_t memoryFor(const protocol::Recording& wanted, Nanos kept = kKept);

    Recording(protocol::Recording wanted, Nanos now, Nanos kept = kKept);
    Recording(const Recording&) = delete;

    /// While no core samples it. It goes on if the image is the same, or if `relocate` finds all of its variables
    /// in their cores. Otherwise it ends, and its records can still be fetched.
    void follow(protocol::ApplicationId next, const Relocation& relocate);
    /// The records after that time, until their times and values have `limit` bytes.
    protocol::Records fetch(std::int64_t after, std::size_t limit) const;

    protocol::Recording definition;  ///< Its application is 0 once it has ended.
    std::list<Track> tracks;
    Nanos lastUse;

private:
    std::optional<std::int64_t> join(std::int64_t after, protocol::Bytes& data) const;
};

}  // namespace bumpless::state
