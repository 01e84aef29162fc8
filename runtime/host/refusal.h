#pragma once

#include "runtime/access/refusal.h"

namespace bumpless::host {

using access::Refusal;

}  // namespace bumpless::host
