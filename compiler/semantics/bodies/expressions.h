#pragma once

#include "compiler/semantics/bodies/coercion.h"

#include "compiler/semantics/declarations/name_table.h"
#include "runtime/core/message.h"

namespace bumpless::sem {

/// `expected` is a hint, which tells apart enumerators and settles open widths. The result is not converted to it.
const Expr* checkValue(const Scope& scope, const ast::Expr& syntax, const Type* expected = nullptr);

/// A value converted to `type`. `target` names what receives it, for messages.
const Expr* checkValueAs(const Scope& scope, const ast::Expr& syntax, const Type* type, const Destination& destination);

/// A variable or a part of one; with UseKind::Write, one that may be changed here.
const Expr* checkPlace(const Scope& scope, const ast::Expr& syntax, UseKind useKind);

/// The pointer inside a REFERENCE TO variable, for binding it; an error if it is another kind of variable.
const Expr* checkReference(const Scope& scope, const ast::Expr& syntax, UseKind useKind);

/// What a REFERENCE TO of that type is bound to: the address of a variable, or 0.
const Expr* checkReferent(const Scope& scope, const ast::Expr& syntax, const Type* reference);

/// Whether a place is a single bit, which has no address of its own.
bool isSingleBit(const Expr* place);

/// How messages name a place.
Message describePlace(const Expr* place);
inline Destination byPlace(const Expr* place) {
    return [place] { return describePlace(place); };
}

}  // namespace bumpless::sem
