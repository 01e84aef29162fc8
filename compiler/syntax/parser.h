#pragma once

#include "compiler/syntax/ast.h"

namespace bumpless {

/// Parses Structured Text, going on after errors. Spans get `file` as their index.
/// Statements and types nest at most 200 deep, and an expression's tree at most 1,000.
ast::File parse(std::string_view text, std::uint32_t file);

// For ST that stands inside another kind of file. Spans are those in that file.
void parseInto(ast::File& tree, const Fragment& units, std::uint32_t file);
ast::Body parseStatements(const Fragment& statements, std::uint32_t file, std::vector<Diagnostic>& diagnostics);
ast::Expr parseValue(const Fragment& expression, std::uint32_t file, std::vector<Diagnostic>& diagnostics);

}  // namespace bumpless
