#pragma once

#include <vector>

#include "runtime/protocol/messages.h"
#include "runtime/scan/core.h"

namespace bumpless::host {

/// Carries out an online change's plan, between cores that stand still.
class Carry {
public:
    struct Side {
        const vm::Image& image;
        std::vector<scan::Core*> cores;
    };

    /// Throws Refusal if the plan does not fit the images, or a pointer would be left pointing at something else.
    Carry(const protocol::ChangePlan& plan, Side from, Side to);

    /// Throws Refusal if a forced variable is not kept.
    std::vector<scan::Assignment> moveForces(std::vector<scan::Assignment> forces) const;
    /// The variables, and each core's run state and place in its cycle. Cores and tasks are matched by name.
    void moveState(scan::Nanos now) const;

private:
    void moveProgress(std::size_t core, scan::Nanos now) const;

    const protocol::ChangePlan& plan_;
    const Side from_, to_;
};

}  // namespace bumpless::host
