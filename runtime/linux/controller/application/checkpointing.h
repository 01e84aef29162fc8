#pragma once

#include <memory>

#include "runtime/core/state/values.h"
#include "runtime/linux/controller/application/core_group.h"
#include "runtime/linux/partner/checkpoint.h"

namespace bumpless::controller {

/// Keeps an application's checkpoint up to date while an upgrade needs one. Only one thread may begin, copy or end it,
/// and not while forces change.
class Checkpointing {
public:
    explicit Checkpointing(CoreGroup& cores) : cores_(cores) {}

    void begin(const unit::Folder& unit, const state::Values& values);
    void end();
    /// Begins to send it to the partner's boot program, unless that has begun and `again` is false.
    void copyTo(ChangeQueue& keeper, bool again);
    void bequeath();
    bool isOn() const { return on_; }

    /// For a core's thread or holder. The second takes them as redundancy::writeForces() gives them.
    void writeForces(const state::Forces& forces);
    void writeForces(const protocol::Bytes& entry);

private:
    CoreGroup& cores_;
    std::unique_ptr<Checkpoint> checkpoint_;  // its last part holds the forces
    std::atomic<bool> on_ = false;
};

}  // namespace bumpless::controller
