#pragma once

// What X_TO_Y means, lowered to conversions of stored numbers and to arithmetic.

#include "compiler/semantics/builder.h"

namespace bumpless::sem {

/// TIME for LTIME, DT for LDT, and so on; other types are their own short form.
const Type* shortForm(const Type* type);

/// The nanoseconds that one unit of a time or date type stands for.
std::int64_t tickOf(const Type* temporal);

/// The number stored in a time or date, as a LINT that counts units of `tick` nanoseconds.
const Expr* ticks(Builder& builder, const Expr* temporal, std::int64_t tick);

/// The reverse of ticks(). A time of day wraps at midnight, and a date drops the part of a day.
const Expr* fromTicks(Builder& builder, const Expr* count, std::int64_t tick, const Type* temporal);

bool canConvert(const Type* from, const Type* to);
const Expr* convertExplicitly(Builder& builder, const Expr* value, const Type* to);

}  // namespace bumpless::sem
