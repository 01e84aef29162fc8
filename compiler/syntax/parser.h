#pragma once

#include <functional>

#include "compiler/syntax/ast.h"

namespace bumpless {

/// Parses Structured Text, going on after errors. Spans get `file` as their index.
/// Statements and types nest at most 200 deep, and an expression's tree at most 1,000.
ast::File parse(std::string_view text, std::uint32_t file);

/// A run of whole units, such as POUs. The rest of the text parses alone as it would in its place.
struct Part {
    ast::File tree;
    std::uint32_t size = 0;
    std::uint32_t reach = 0;   ///< the tree depends on the text up to here
    bool reachesBack = false;  ///< it has an action or a method whose POU may stand in front of the text
};

/// Whether to end the part at this offset, which lies between two units.
using PartEnd = std::function<bool(std::uint32_t)>;
Part parsePart(std::string_view text, std::uint32_t file, const PartEnd& mayEnd);

// For ST that stands inside another kind of file. Spans are those in that file.
void parseInto(ast::File& tree, const Fragment& units, std::uint32_t file);
ast::Body parseStatements(const Fragment& statements, std::uint32_t file, std::vector<Diagnostic>& diagnostics);
ast::Expr parseValue(const Fragment& expression, std::uint32_t file, std::vector<Diagnostic>& diagnostics);

}  // namespace bumpless
