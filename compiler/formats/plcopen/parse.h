#pragma once

#include "compiler/syntax/ast.h"

namespace bumpless::plcopen {

/// The tree of a PLCopen file, with spans in its XML. A malformed one gives a diagnostic and nothing else.
ast::File parse(std::string_view text, std::uint32_t file);

}  // namespace bumpless::plcopen
