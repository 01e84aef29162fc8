#pragma once

// Matches the arguments of a call to the parameters of a function, block or standard function.

#include "compiler/semantics/declarations/name_table.h"

namespace bumpless::sem {

/// The EN and ENO of a call, which its statement carries out.
struct Enabling {
    const Expr* condition = nullptr;
    Body afterRunning;
    Body whenSkipped;
};

/// Without `enabling`, the call is inside an expression, where EN and ENO are refused.
const Expr* checkCall(const Scope& scope, const ast::Expr& syntax, const Type* expected, Enabling* enabling = nullptr);

/// The assignment that `output => variable` stands for.
const Stmt* connectOutput(const Scope& scope, const Expr* output, const ast::Argument& argument);

}  // namespace bumpless::sem
