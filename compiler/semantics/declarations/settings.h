#pragma once

// VAR_CONFIG gives a variable of one instance its address or its initial value.
//
//   accepted:  Core1.Main.pump.run AT %QX0.1 : BOOL;    Main.limit : INT := 7;
//   rejected:  a path that leads nowhere, or another type than the variable's

#include "compiler/semantics/declarations/name_table.h"

namespace bumpless::sem {

/// An address becomes a copy before or after the instance runs.
void applySetting(const Scope& scope, const ast::Setting& setting, ProjectUsage& usage);

}  // namespace bumpless::sem
