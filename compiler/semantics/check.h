#pragma once

#include <span>

#include "compiler/semantics/model.h"
#include "compiler/syntax/ast.h"

namespace bumpless::sem {

/// Checks the files together, filling in `model`. Those from `projectFileCount` on are the library.
void check(const ast::Trees& files, std::size_t projectFileCount, Model& model, std::vector<Diagnostic>& diagnostics);

}  // namespace bumpless::sem
