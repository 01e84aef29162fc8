#pragma once

#include <mutex>

#include "runtime/core/state/snapshot.h"
#include "runtime/linux/unit/folder.h"

namespace bumpless::controller {

/// The snapshots that a unit has saved from being overwritten by its partner's older data, a file each. They stay until
/// someone takes them up or discards them. Any thread may call; failures throw std::runtime_error.
class KeptAside {
public:
    explicit KeptAside(const unit::Folder& unit);

    /// It is on the disk when this returns. Tells whether it is new here.
    bool keep(state::Snapshot snapshot, protocol::ApplicationId application);
    std::vector<protocol::KeptAside> list();
    std::string read(const std::string& name);
    void discard(const std::string& name);

private:
    std::string pathOf(const std::string& name) const;

    const std::string folder_;
    std::mutex mutex_;  // never held while the disk is awaited
    std::vector<protocol::KeptAside> kept_;
};

}  // namespace bumpless::controller
