#pragma once

#include "compiler/syntax/ast.h"

namespace bumpless {

/// Parses Structured Text, going on after errors. Spans get `file` as their index.
/// Statements and types nest at most 200 deep, and an expression's tree at most 1,000.
ast::File parse(std::string_view text, std::uint32_t file);

}  // namespace bumpless
