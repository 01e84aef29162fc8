#pragma once

#include "compiler/semantics/symbols.h"

namespace bumpless::sem {

Body checkBody(const Scope& scope, const ast::Body& syntax);

}  // namespace bumpless::sem
