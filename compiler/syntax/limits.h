#pragma once

namespace bumpless {

// Later passes recurse over the tree, so these keep the stack bounded.
inline constexpr int kMaxSyntaxDepth = 200;
inline constexpr int kMaxExpressionHeight = 1000;

// In one file. The lexer goes on silently, and the parser gives up.
inline constexpr unsigned kMostLexerErrors = 100;
inline constexpr unsigned kMostParserErrors = 200;

}  // namespace bumpless
