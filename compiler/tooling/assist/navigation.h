#pragma once

// From a place in the text to what is declared, and on to all its uses. The analysis must be that of the text.

#include "compiler/analysis/analyse.h"
#include "runtime/core/message.h"

namespace bumpless::assist {

struct Symbol {
    std::string name;
    std::vector<Span> declarations;  ///< several for a global that each core declares
    Message summary;                 ///< as it is declared, such as "VAR_INPUT PT : TIME"
    Message comment;
};

/// The name that the offset is in or just behind.
std::optional<Symbol> symbolAt(const Analysis& analysis, std::uint32_t file, std::uint32_t offset);

struct Use {
    Span span;
    sem::UseKind useKind;
    std::string pou;                 ///< empty outside any
    std::vector<std::string> cores;  ///< that run it
};
/// In the order of the text.
std::vector<Use> usesOf(const sem::Model& model, const Symbol& symbol);

}  // namespace bumpless::assist
