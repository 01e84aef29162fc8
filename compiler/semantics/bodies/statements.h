#pragma once

#include "compiler/semantics/declarations/name_table.h"

namespace bumpless::sem {

Body checkBody(const Scope& scope, const ast::Body& syntax);

/// Sets the variables of the scope's POU whose initial values are not constant.
Body checkLateStarts(const Scope& scope);

}  // namespace bumpless::sem
