#include "compiler/analysis/analyse.h"

#include <algorithm>
#include <filesystem>

#include "compiler/analysis/tidy.h"
#include "compiler/formats/plcopen/parse.h"
#include "compiler/library/library.h"
#include "compiler/semantics/check.h"
#include "compiler/syntax/parser.h"

namespace bumpless {

bool Analysis::hasErrors() const {
    return std::ranges::find(diagnostics, Severity::Error, &Diagnostic::severity) != diagnostics.end();
}

std::shared_ptr<const ast::File> parseFile(const SourceFile& file, std::uint32_t index) {
    if (hasExtension(file.path, ".xml")) return std::make_shared<const ast::File>(plcopen::parse(file.text, index));
    return inFile(parse(file.text, index), file.path);
}

std::shared_ptr<const ast::File> inFile(ast::File tree, const std::string& path) {
    if (!tree.globals.empty()) tree.listNames.push_back(std::filesystem::path(path).stem());
    return std::make_shared<const ast::File>(std::move(tree));
}

std::shared_ptr<const Analysis> analyse(std::vector<SourceFile> files, ast::Trees known) {
    auto analysis = std::make_shared<Analysis>();
    analysis->projectFileCount = files.size();
    analysis->files = std::move(files);
    for (const LibrarySource& source : librarySources())
        analysis->files.push_back({"library/" + std::string(source.name), std::string(source.text)});
    analysis->trees = std::move(known);
    analysis->trees.resize(analysis->files.size());
    std::vector<sem::FileTrees> trees;
    std::vector<PouExtent> extents;
    for (std::uint32_t index = 0; index < analysis->files.size(); ++index) {
        auto& tree = analysis->trees[index];
        if (!tree) tree = parseFile(analysis->files[index], index);
        analysis->diagnostics.insert(analysis->diagnostics.end(), tree->diagnostics.begin(), tree->diagnostics.end());
        trees.push_back({tree.get()});
        addExtents(*tree, extents);
    }
    const std::vector<Span> damaged = damagedPous(extents, analysis->diagnostics);
    sem::check(trees, analysis->projectFileCount, analysis->model, analysis->diagnostics);
    tidy(analysis->diagnostics, damaged);
    return analysis;
}

}  // namespace bumpless
