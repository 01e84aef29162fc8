#pragma once

#include <vector>

#include "compiler/semantics/builder.h"
#include "compiler/semantics/catalogue.h"

namespace bumpless::sem {

/// Types and lowers a call of a standard function, given all its inputs in order, none of them in error.
/// `expected` is the type of what receives the result, or null; it settles the width in SHL(1, n) or TRUNC(x).
/// A BCD conversion gives only its input, as an LWORD, for the caller to pass to the library's routine.
const Expr* applyStandard(Builder& builder, const StandardFunction& function, std::vector<const Expr*> inputs,
                          const Type* expected, Span span);

}  // namespace bumpless::sem
