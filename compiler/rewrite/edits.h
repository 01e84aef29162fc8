#pragma once

// Small changes to source text that leave comments and layout alone.

#include "compiler/syntax/ast.h"

namespace bumpless::sem {
struct Model;
}

namespace bumpless::rewrite {

struct Edit {
    Span span;
    std::string text;
};
using Edits = std::vector<Edit>;

/// Files with their syntax trees.
struct Sources {
    std::vector<SourceFile> files;
    ast::Trees trees;

    std::string text(Span span) const { return files[span.file].text.substr(span.begin, span.end - span.begin); }
    const ast::Configuration* configuration() const;
    std::vector<const ast::Resource*> cores() const;
    std::vector<const ast::Pou*> pous() const;
};

inline Span startOf(Span span) { return {span.file, span.begin, span.begin}; }
inline Span endOf(Span span) { return {span.file, span.end, span.end}; }

// `lines` has no final line end, and is indented to suit its place.
Edit insertBefore(const Sources& sources, Span item, const std::string& lines);
Edit insertAfter(const Sources& sources, Span item, const std::string& lines);
/// In front of the END_ keyword with which `block` ends.
Edit insertInto(const Sources& sources, Span block, const std::string& lines);

/// Takes the line too, if nothing else is on it.
Edit remove(const Sources& sources, Span span);

/// Renames the declared names and their uses. The model must be that of the same texts.
Edits rename(const sem::Model& model, const std::vector<Span>& declarations, const std::string& name);

}  // namespace bumpless::rewrite
