#pragma once

#include <atomic>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "runtime/core/protocol/status.h"
#include "runtime/linux/os/real_time.h"
#include "runtime/linux/unit/folder.h"

namespace bumpless::controller {

class ChangeQueue;

/// A unit may have its own checkpoint, and a copy of its partner's that the boot program keeps.
enum class Whose : std::uint8_t { Own, Partners };

/// An application's latest state in shared memory, where it outlasts the runtime but not the machine. During an upgrade
/// the active unit keeps one, because it may have no standby, and so does a standby that may not take over.
class Checkpoint {
public:
    /// `rooms` has the most bytes that each part can take. Throws std::system_error.
    Checkpoint(const unit::Folder& unit, Whose whose, protocol::ApplicationId application, Nanos epoch,
               const std::vector<std::size_t>& rooms);
    Checkpoint(const Checkpoint&) = delete;
    ~Checkpoint();

    /// Fit for a scan thread; one thread at a time for each part. A kill leaves the old content or the new.
    void write(std::size_t part, std::span<const std::uint8_t> changes);

    /// Puts all of it in the queue, and from now on what each write changes. Nobody may write meanwhile.
    void copyTo(ChangeQueue& queue);
    bool isCopied() const { return copy_ != nullptr; }

    /// Leaves it for the next run, although this one ends in good order.
    void bequeath() { name_.clear(); }

    struct Found {
        protocol::Bytes changes;
        Nanos clock = 0;
    };
    /// Removes what an earlier run has left, and gives it if it is whole, recent and of that application.
    static std::optional<Found> take(const unit::Folder& unit, Whose whose, protocol::ApplicationId application);
    /// Whether there is one that take() might give.
    static bool isLeft(const unit::Folder& unit, Whose whose, protocol::ApplicationId application);

private:
    std::span<const std::uint8_t> content(std::size_t part) const;

    std::string name_;
    std::span<std::uint8_t> memory_;
    std::vector<std::size_t> parts_;  // where each begins
    std::atomic<ChangeQueue*> copy_ = nullptr;
};

}  // namespace bumpless::controller
