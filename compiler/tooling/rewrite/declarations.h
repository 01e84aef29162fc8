#pragma once

#include <map>

#include "compiler/tooling/rewrite/edits.h"

namespace bumpless::rewrite {

/// A draft of the globals, or of one POU's variables, always as ST: a POU in XML is translated there and back.
class Declarations {
public:
    Declarations() = default;
    /// An empty or unknown name means the globals.
    Declarations(const Sources& project, const std::string& pou);

    const Sources& sources() const { return draft_; }
    /// Null for the globals.
    const ast::Pou* pou() const;
    /// Where a place of the unchanged draft lies in the project.
    Span inProject(Span span) const;

    /// Throws std::runtime_error if the edits would add a syntax error.
    void apply(Edits edits);
    /// What a file of ST becomes, or the POU's own.
    std::string textOf(std::uint32_t file) const;
    /// All that has been applied, as edits of the project.
    Edits changes() const;

private:
    std::map<std::uint32_t, std::string> original_;  // of the files that were edited, and of the POU's
    Sources draft_;
    std::string pou_;
    std::optional<std::uint32_t> translated_;
    Fragment translation_;
};

}  // namespace bumpless::rewrite
