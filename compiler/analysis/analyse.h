#pragma once

#include <memory>
#include <vector>

#include "compiler/semantics/model.h"
#include "compiler/syntax/ast.h"

namespace bumpless {

/// All that the front end knows of a project. It is immutable, and exists even when there are errors.
struct Analysis {
    std::vector<SourceFile> files;  // the project's, then the library's; Span::file indexes them
    std::size_t projectFileCount = 0;
    ast::Trees trees;                     // one for each of `files`
    std::vector<Diagnostic> diagnostics;  // in the order of the text
    sem::Model model;                     // fit for code generation only if there are no errors

    bool hasErrors() const;
};

/// Parses and checks the files together with the standard library. `known` has the trees of files that are parsed
/// already, and null for the others.
std::shared_ptr<const Analysis> analyse(std::vector<SourceFile> files, ast::Trees known = {});

/// `index` is the file's place among those compiled together.
std::shared_ptr<const ast::File> parseFile(const SourceFile& file, std::uint32_t index);

/// Adds what a tree of Structured Text takes from its file: the name of its list of globals.
std::shared_ptr<const ast::File> inFile(ast::File tree, const std::string& path);

}  // namespace bumpless
