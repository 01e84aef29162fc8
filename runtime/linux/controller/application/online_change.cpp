#include "runtime/linux/controller/application/online_change.h"

#include "runtime/core/state/carry.h"
#include "runtime/linux/controller/refusal.h"

namespace bumpless::controller {

void carryOver(Application& old, const Hold&, Application& next, const Hold&, const protocol::ChangePlan& plan) {
    if (old.cores().duty() != Duty::Lead) throw Refusal(protocol::notActive());
    const state::Carry carry(plan, old.cores().state(), next.cores().state());
    const state::Forces forces = old.values().forces();
    refuseIf(carry.obstacle(forces));
    state::Forces moved = carry.moveForces(forces);
    carry.moveState(old.cores().now());
    next.values().adoptForces(std::move(moved));
    next.cores().state().rebuildShared();
    next.cores().setEpoch(old.cores().epoch());
    old.cores().retire();
    next.cores().lead();
}

}  // namespace bumpless::controller
