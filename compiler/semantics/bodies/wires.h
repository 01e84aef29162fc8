#pragma once

// The wires of a diagram take their types from the blocks that drive them.

#include "compiler/semantics/declarations/name_table.h"

namespace bumpless::sem {

/// Fills in PouEntry::wires by a trial check of the POU's bodies, because its layout needs their sizes.
void inferWires(const Scope& scope);

bool isWireKnown(const Scope& scope, const ast::Expr& wire);
const Expr* readWire(const Scope& scope, const ast::Expr& wire);
/// `always` says that no EN can skip the assignment.
const Stmt* driveWire(const Scope& scope, const ast::Expr& wire, const Expr* value, bool always);

}  // namespace bumpless::sem
