#pragma once

// How the VM sees the language's types.

#include "compiler/semantics/types.h"
#include "runtime/core/bytecode/opcodes.h"

namespace bumpless::codegen {

/// The stored number; for a string, its character.
vm::Scalar scalarOf(const sem::Type* type);
vm::Notation notationOf(const sem::Type* type);

}  // namespace bumpless::codegen
