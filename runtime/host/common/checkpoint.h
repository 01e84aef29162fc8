#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "runtime/host/common/real_time.h"
#include "runtime/protocol/status.h"
#include "runtime/unit/folder.h"

namespace bumpless::host {

/// An application's latest state in shared memory, where it outlasts the runtime but not the machine. During an upgrade
/// the active unit keeps one, because it may have no standby, and so does a standby that may not take over.
class Checkpoint {
public:
    /// `rooms` has the most bytes that each part can take. Throws std::system_error.
    Checkpoint(const unit::Folder& unit, protocol::ApplicationId application, Nanos epoch,
               const std::vector<std::size_t>& rooms);
    Checkpoint(const Checkpoint&) = delete;
    ~Checkpoint();

    /// Fit for a scan thread; one thread at a time for each part. A kill leaves the old content or the new.
    void write(std::size_t part, std::span<const std::uint8_t> changes);

    /// Leaves it for the next run, although this one ends in good order.
    void bequeath() { name_.clear(); }

    struct Found {
        protocol::Bytes changes;
        Nanos clock = 0;
    };
    /// Removes what an earlier run has left, and gives it if it is whole, recent and of that application.
    static std::optional<Found> take(const unit::Folder& unit, protocol::ApplicationId application);

private:
    std::string name_;
    std::span<std::uint8_t> memory_;
    std::vector<std::size_t> parts_;  // where each begins
};

}  // namespace bumpless::host
