#pragma once

// How the VM sees the language's types.

#include "compiler/semantics/types.h"
#include "runtime/core/bytecode/opcodes.h"

namespace bumpless::codegen {

/// The stored number; for a string, its character.
bytecode::Scalar scalarOf(const sem::Type* type);
bytecode::Notation notationOf(const sem::Type* type);

}  // namespace bumpless::codegen
