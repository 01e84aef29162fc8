#include "compiler/rewrite/rename.h"

#include <algorithm>
#include <map>
#include <set>
#include <stdexcept>

#include "compiler/assist/navigation.h"

namespace bumpless::rewrite {
namespace {

/// Which uses mean the same thing, whatever it is called and wherever it stands.
std::vector<std::size_t> meanings(const sem::Model& model) {
    std::map<Span, std::size_t> numbers;
    std::vector<std::size_t> result;
    for (const sem::Reference& use : model.references)
        result.push_back(numbers.emplace(use.declaration, numbers.size()).first->second);
    return result;
}

std::vector<std::string> errorsOf(const Analysis& analysis) {
    std::vector<std::string> messages;
    for (const Diagnostic& problem : analysis.diagnostics)
        if (problem.severity == Severity::Error) messages.push_back(problem.message);
    return messages;
}

}  // namespace

Edits rename(const Analysis& analysis, Span place, const std::string& name) {
    requireName(name);
    const auto symbol = assist::symbolAt(analysis, place.file, place.begin);
    if (!symbol) throw std::runtime_error("There is nothing here that can be renamed");
    if (symbol->declarations.front().file >= analysis.projectFileCount)
        throw std::runtime_error("'" + symbol->name + "' belongs to the library, so it cannot be renamed");
    std::set<Span> spans(symbol->declarations.begin(), symbol->declarations.end());
    for (const assist::Use& use : assist::usesOf(analysis.model, *symbol)) spans.insert(use.span);
    Edits edits;
    for (const Span span : spans) edits.push_back({span, name});

    const auto own = std::ptrdiff_t(analysis.projectFileCount);
    const Sources after = edited({{analysis.files.begin(), analysis.files.begin() + own},
                                  {analysis.trees.begin(), analysis.trees.begin() + own}},
                                 edits);
    const auto result = analyse(after.files, after.trees);
    const auto known = errorsOf(analysis), found = errorsOf(*result);
    if (found.size() > known.size())
        throw std::runtime_error("Nothing was changed: " + *std::ranges::mismatch(found, known).in1);
    if (known.empty() && meanings(analysis.model) != meanings(result->model))
        throw std::runtime_error("Nothing was changed: '" + name +
                                 "' already means something else where it would be used");
    return edits;
}

}  // namespace bumpless::rewrite
