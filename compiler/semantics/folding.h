#pragma once

// Constant arithmetic, with the results that the same operation has at run time.

#include <cstdint>

#include "compiler/semantics/typed.h"

namespace bumpless::sem {

/// The value as `type` stores it.
std::int64_t wrap(std::int64_t value, const Type* type);
/// Whether an integer constant keeps its value in `type`.
bool fits(const Expr& constant, const Type* type);
inline bool isConstant(const Expr* expr) { return expr->kind == ExprKind::Constant && !isError(expr->type); }

/// Turns an operation on constants into a constant. Anything else is left as it is.
void fold(Expr& expr);

}  // namespace bumpless::sem
