#include "compiler/driver/analyse.h"

#include <algorithm>
#include <filesystem>
#include <set>

#include "compiler/library/library.h"
#include "compiler/plcopen/parse.h"
#include "compiler/semantics/check.h"
#include "compiler/syntax/parser.h"

namespace bumpless {
namespace {

/// The POUs that may have lost a declaration to a syntax error.
std::vector<Span> damagedPous(const ast::Trees& trees) {
    std::vector<Span> damaged;
    for (const auto& tree : trees) {
        for (const ast::Pou& pou : tree->pous) {
            const auto inDeclarations = [&](const Diagnostic& error) {
                return error.span.begin >= pou.span.begin && error.span.begin < pou.blocks.back().span.end;
            };
            if (!pou.blocks.empty() && !pou.drawn && std::ranges::any_of(tree->diagnostics, inDeclarations))
                damaged.push_back(pou.span);
        }
    }
    return damaged;
}

/// Removes what may only be the echo of another error.
void dropEchoes(Analysis& analysis) {
    const bool errors = analysis.hasErrors();
    const std::vector<Span> damaged = damagedPous(analysis.trees);
    std::set<std::string> unsupported;
    std::erase_if(analysis.diagnostics, [&](const Diagnostic& diagnostic) {
        const auto contains = [&](const Span& pou) { return pou.holds(diagnostic.span); };
        if (diagnostic.code == Code::Unsupported) return !unsupported.insert(diagnostic.message).second;
        return (diagnostic.code == Code::UnusedVariable && errors) ||
               (diagnostic.code == Code::UnknownName && std::ranges::any_of(damaged, contains));
    });
    // `a, b : Unknown` is resolved once for each name.
    const auto repeats = std::ranges::unique(analysis.diagnostics, [](const Diagnostic& a, const Diagnostic& b) {
        return a.span == b.span && a.code == b.code;
    });
    analysis.diagnostics.erase(repeats.begin(), repeats.end());
}

}  // namespace

bool Analysis::hasErrors() const {
    return std::ranges::find(diagnostics, Severity::Error, &Diagnostic::severity) != diagnostics.end();
}

std::shared_ptr<const ast::File> parseFile(const SourceFile& file, std::uint32_t index) {
    if (hasExtension(file.path, ".xml")) return std::make_shared<const ast::File>(plcopen::parse(file.text, index));
    auto tree = std::make_shared<ast::File>(parse(file.text, index));
    if (!tree->globals.empty()) tree->listNames.push_back(std::filesystem::path(file.path).stem());
    return tree;
}

std::shared_ptr<const Analysis> analyse(std::vector<SourceFile> files, ast::Trees known) {
    auto analysis = std::make_shared<Analysis>();
    analysis->projectFileCount = files.size();
    analysis->files = std::move(files);
    for (const LibrarySource& source : librarySources())
        analysis->files.push_back({"library/" + std::string(source.name), std::string(source.text)});
    analysis->trees = std::move(known);
    analysis->trees.resize(analysis->files.size());
    for (std::uint32_t index = 0; index < analysis->files.size(); ++index) {
        auto& tree = analysis->trees[index];
        if (!tree) tree = parseFile(analysis->files[index], index);
        analysis->diagnostics.insert(analysis->diagnostics.end(), tree->diagnostics.begin(), tree->diagnostics.end());
    }
    sem::check(analysis->trees, analysis->projectFileCount, analysis->model, analysis->diagnostics);
    std::ranges::stable_sort(analysis->diagnostics, {}, &Diagnostic::span);
    dropEchoes(*analysis);
    return analysis;
}

}  // namespace bumpless
