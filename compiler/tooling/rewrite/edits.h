#pragma once

// Small changes to source text that leave comments and layout alone.

#include "compiler/syntax/ast.h"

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

/// The one edit, as small as can be, that turns a file's text into another.
Edit difference(std::uint32_t file, std::string_view before, std::string_view after);

/// The same for each file that differs.
Edits differences(const Sources& before, const Sources& after);

/// Orders edits so that each leaves the places of the later ones alone.
void sortFromTheBack(Edits& edits);

/// A text after edits within it. It starts at `offset` in their file.
std::string applied(std::string_view text, Edits edits, std::uint32_t offset = 0);

/// With the changed files parsed again. Throws std::runtime_error if that would add a syntax error.
Sources edited(Sources sources, Edits edits);

/// Throws std::runtime_error unless this can name something.
void requireName(const std::string& name);

}  // namespace bumpless::rewrite
