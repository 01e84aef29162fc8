#pragma once

#include "compiler/syntax/ast.h"

namespace bumpless {

/// Where the tree's POUs declare their variables, and the whole of each.
struct PouExtent {
    Span declarations, whole;
};
void addExtents(const ast::File& tree, std::vector<PouExtent>& extents);

/// The POUs that may have lost a declaration to one of these errors.
std::vector<Span> damagedPous(const std::vector<PouExtent>& pous, const std::vector<Diagnostic>& syntaxErrors);

/// Puts diagnostics in the order of the text, and removes echoes of other errors, and errors beyond the limit.
void tidy(std::vector<Diagnostic>& diagnostics, const std::vector<Span>& damaged);

}  // namespace bumpless
