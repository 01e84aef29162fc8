#pragma once

// The typing of operators, whether they are written as `a + b` or as `ADD(a, b)`.

#include "compiler/semantics/builder.h"

namespace bumpless::sem {

const Expr* applyUnary(Builder& builder, Operator op, const Expr* operand, Span span);
const Expr* applyBinary(Builder& builder, Operator op, const Expr* left, const Expr* right, Span span);

/// An integer type of at least 32 bits that holds every value of `type`; other types are returned as they are.
const Type* promoted(const Type* type);

/// The real type in which a function of these numbers is computed.
const Type* realTypeFor(const Expr* a, const Expr* b);

}  // namespace bumpless::sem
