#pragma once

#include "compiler/analysis/outline.h"
#include "compiler/syntax/ast.h"

namespace bumpless {

/// A file's trees, kept up through edits. Each part of a large file counts its spans from its own start, under a file
/// number of its own, so an edit in front of it changes nothing in it.
class PartedFile {
public:
    struct Part {
        std::uint32_t number = 0;  ///< Span::file in its tree
        std::uint32_t begin = 0, reach = 0;
        std::shared_ptr<const ast::File> tree;
        std::shared_ptr<const Outline> outline;
    };

    /// A file in one piece has `number`.
    PartedFile(std::string path, std::uint32_t number) : file_{std::move(path), ""}, number_(number) {}

    const std::string& path() const { return file_.path; }
    const std::vector<Part>& parts() const { return parts_; }
    bool isWhole() const { return parts_.front().number == number_; }
    bool has(const std::string& text) const { return !parts_.empty() && text == file_.text; }

    /// These two return how many bytes they parsed. `tree` is that of the text, or null.
    std::size_t setWhole(std::string text, std::shared_ptr<const ast::File> tree);
    std::size_t setInParts(std::string text, std::uint32_t partSize, std::uint32_t& nextNumber);

private:
    SourceFile file_;
    std::uint32_t number_;
    std::vector<Part> parts_;
};

}  // namespace bumpless
