#pragma once

#include "compiler/backend/symbols/symbols.h"
#include "runtime/core/bytecode/image.h"

namespace bumpless::change {

/// The RETAIN variables, wherever they lie. A program or block that is retained as a whole is listed member by
/// member, so that a warm start keeps the others when one is added.
std::vector<bytecode::Retained> retainedOf(const symbols::Symbols& symbols);

}  // namespace bumpless::change
