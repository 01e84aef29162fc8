#pragma once

#include <memory>

#include "runtime/linux/partner/change_queue.h"
#include "runtime/linux/partner/partner_stream.h"

namespace bumpless::controller {

/// The stream from the active unit to its partner's boot program, which keeps a copy of the checkpoint while an
/// upgrade has the standby out of service.
class KeeperStream {
public:
    KeeperStream(const unit::Folder& unit, unit::PairSettings settings, ChangeQueue& queue);

    // For the pair's real-time thread.

    void serve(bool active);
    void addWanted(std::vector<pollfd>& wanted) const;

    // For other threads.

    /// Remembers the keeper's port, unless it is 0. Throws std::runtime_error.
    void learn(std::uint16_t port);
    void setNeeded(bool needed);
    /// Whether the keeper is connected, and has yet to be given the whole checkpoint.
    bool awaitsWhole() const { return greeted_ && !queue_.isOpen() && !queue_.hasFailed(); }
    /// Whether there is a keeper that should have the latest scan, and may not.
    bool isBehind() const { return needed_ && port_ != 0 && !queue_.standbyCurrent(); }

private:
    void hangUp();

    const std::string file_;
    const unit::PairSettings settings_;
    ChangeQueue& queue_;
    std::atomic<std::uint16_t> port_;
    std::atomic<bool> needed_ = false, greeted_ = false;
    std::unique_ptr<PartnerStream> stream_;
    Nanos connectAt_ = 0;
    redundancy::Batch batch_;
};

}  // namespace bumpless::controller
