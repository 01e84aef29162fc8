#pragma once

// How blocks of text nest, for folding and indenting.

#include <optional>

#include "compiler/syntax/lexer.h"

namespace bumpless::assist {

/// 1 if the token opens a block, -1 if it closes one. `next` is the token after it. It keeps `inConfiguration` up.
int nestingStep(const Token& token, const Token& next, bool& inConfiguration);

/// The end of a long text, from the last line that starts a POU; all of a short one. What happens at each keystroke
/// cannot wait for megabytes to be read.
std::string_view recentText(std::string_view text);

/// The indentation that the last line of `text` should have, in columns. Nothing inside a comment.
std::optional<int> indentationOfLastLine(std::string_view text, int step);

}  // namespace bumpless::assist
