#pragma once

#include "compiler/semantics/declarations/name_table.h"

namespace bumpless::sem {

/// A number without a prefix stays untyped, until its use gives it a type.
const Expr* checkLiteral(const Scope& scope, const ast::Expr& syntax);

}  // namespace bumpless::sem
