#pragma once

#include "compiler/backend/codegen/layout.h"
#include "compiler/backend/symbols/symbols.h"

namespace bumpless::build {

/// The variables that users can name, with where each core keeps them.
symbols::Symbols symbolTable(const sem::Model& model, const codegen::Layout& layout);

}  // namespace bumpless::build
