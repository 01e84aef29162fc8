#pragma once

#include "runtime/linux/controller/application/core_group.h"

namespace bumpless::controller {

/// All cores of an application, between two scans. Their threads stand still for as long as this lives.
/// Throws Refusal if a core does not end its scan.
class Hold {
public:
    /// Takes them as their scans end.
    Hold(CoreGroup& cores, Nanos limit);
    /// Looks for a moment at which no scan is near and all outputs have left, so that none is delayed.
    explicit Hold(CoreGroup& cores);
    Hold(const Hold&) = delete;
    ~Hold() { release(); }

private:
    bool takeQuietMoment(Nanos slack);
    void takeAll(Nanos limit);
    void release();

    CoreGroup& cores_;
    const os::Urgency urgency_{os::kMirrorPriority, cores_.isRealTime()};
    std::size_t held_ = 0;
};

}  // namespace bumpless::controller
