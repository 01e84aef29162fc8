#pragma once

#include "runtime/linux/controller/application/application.h"

namespace bumpless::controller {

/// Makes `next` lead in place of `old`, from its values. Throws Refusal before it changes anything.
void carryOver(Application& old, const Hold& oldHold, Application& next, const Hold& nextHold,
               const protocol::ChangePlan& plan);

}  // namespace bumpless::controller
