#pragma once

// Help at the caret. `before` is the text up to it; it names its POU itself, unless `pou` does.

#include "compiler/tooling/assist/signature.h"

namespace bumpless::assist {

struct Completion {
    enum class Kind : std::uint8_t { Parameter, Variable, Value, Function, Block, Type, Keyword };
    std::string text;  ///< a parameter's includes its := or =>
    Kind kind;
    std::string detail = {};
};

struct Completions {
    std::size_t typed = 0;  ///< the bytes before the caret that a choice replaces
    std::vector<Completion> choices;
};
Completions complete(const Analysis& analysis, std::string_view before, std::string_view pou = {});

struct CallTip {
    Signature callee;
    std::string parameter;  ///< the one at the caret, if that can be told
};
std::optional<CallTip> callTip(const sem::Model& model, std::string_view before);

}  // namespace bumpless::assist
