#pragma once

#include <vector>

#include "runtime/core/message.h"
#include "runtime/core/protocol/messages.h"
#include "runtime/core/state/cores.h"

namespace bumpless::state {

/// Carries out an online change's plan, between cores that stand still.
class Carry {
public:
    Carry(const protocol::ChangePlan& plan, const Cores& from, const Cores& to) : plan_(plan), from_(from), to_(to) {}

    /// Why it must not be done, or nothing: the plan does not fit the images, a pointer would be left pointing at
    /// something else, or a forced variable is not kept.
    Message obstacle(const Forces& forces) const;

    Forces moveForces(Forces forces) const;
    /// The variables, and each core's run state and place in its cycle. Cores and tasks are matched by name.
    void moveState(Nanos now) const;

private:
    void moveProgress(std::size_t core, Nanos now) const;

    const protocol::ChangePlan& plan_;
    const Cores &from_, &to_;
};

}  // namespace bumpless::state
