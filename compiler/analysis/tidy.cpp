#include "compiler/analysis/tidy.h"

#include <algorithm>
#include <set>

namespace bumpless {
namespace {

constexpr std::size_t kMostErrors = 1000;

void dropEchoes(std::vector<Diagnostic>& diagnostics, const std::vector<Span>& damaged) {
    const bool errors = std::ranges::count(diagnostics, Severity::Error, &Diagnostic::severity) > 0;
    std::set<std::string> unsupported;
    std::erase_if(diagnostics, [&](const Diagnostic& diagnostic) {
        const auto contains = [&](const Span& pou) { return pou.holds(diagnostic.span); };
        if (diagnostic.code == Code::Unsupported) return !unsupported.insert(diagnostic.message.english()).second;
        return ((diagnostic.code == Code::UnusedVariable || diagnostic.code == Code::ProgramNotRun) && errors) ||
               (diagnostic.code == Code::UnknownName && std::ranges::any_of(damaged, contains));
    });
    // `a, b : Unknown` is resolved once for each name.
    const auto repeats = std::ranges::unique(
        diagnostics, [](const Diagnostic& a, const Diagnostic& b) { return a.span == b.span && a.code == b.code; });
    diagnostics.erase(repeats.begin(), repeats.end());
}

}  // namespace

void addExtents(const ast::File& tree, std::vector<PouExtent>& extents) {
    for (const ast::Pou& pou : tree.pous)
        if (!pou.blocks.empty() && !pou.drawn)
            extents.push_back({{pou.span.file, pou.span.begin, pou.blocks.back().span.end}, pou.span});
}

std::vector<Span> damagedPous(const std::vector<PouExtent>& pous, const std::vector<Diagnostic>& syntaxErrors) {
    std::set<Span> starts;
    for (const Diagnostic& error : syntaxErrors) starts.insert({error.span.file, error.span.begin});
    std::vector<Span> damaged;
    for (const auto& [declarations, whole] : pous) {
        const auto first = starts.lower_bound({declarations.file, declarations.begin});
        if (first != starts.end() && *first < Span{declarations.file, declarations.end}) damaged.push_back(whole);
    }
    return damaged;
}

void tidy(std::vector<Diagnostic>& diagnostics, const std::vector<Span>& damaged) {
    std::ranges::stable_sort(diagnostics, {}, &Diagnostic::span);
    dropEchoes(diagnostics, damaged);
    std::size_t errors = 0;
    const auto excess = std::ranges::find_if(diagnostics, [&](const Diagnostic& each) {
        return each.severity == Severity::Error && ++errors > kMostErrors;
    });
    if (excess == diagnostics.end()) return;
    *excess = {Code::TooLarge, Severity::Error, excess->span,
               msg("there are more than the limit of 1,000 errors; the rest are not shown")};
    diagnostics.erase(excess + 1, diagnostics.end());
}

}  // namespace bumpless
