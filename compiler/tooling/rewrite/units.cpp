#include "compiler/tooling/rewrite/units.h"

#include <algorithm>
#include <set>

#include "compiler/formats/plcopen/edit.h"
#include "compiler/syntax/lexer.h"
#include "compiler/tooling/assist/navigation.h"
#include "compiler/tooling/assist/scope.h"
#include "runtime/core/message_error.h"

namespace bumpless::rewrite {
namespace {

const ast::Pou* pouAt(const Sources& sources, Span whole) {
    const std::vector<ast::Pou>& pous = sources.trees[whole.file]->pous;
    const auto found = std::ranges::find(pous, whole, &ast::Pou::span);
    return found == pous.end() ? nullptr : &*found;
}

/// From the first comment or pragma that stands directly above it, on lines of its own.
Span withLeadIn(const std::string& text, Span span) {
    std::vector<Diagnostic> ignored;
    const Tokens before = tokenize(std::string_view(text).substr(0, span.begin), span.file, ignored);
    for (auto each = before.trivia.rbegin(); each != before.trivia.rend(); ++each) {
        const std::string_view gap = std::string_view(text).substr(each->span.end, span.begin - each->span.end);
        const std::size_t last = std::string_view(text).substr(0, each->span.begin).find_last_not_of(" \t");
        if (gap.find_first_not_of(" \t\n") != std::string_view::npos || std::ranges::count(gap, '\n') > 1 ||
            (last != std::string_view::npos && text[last] != '\n'))
            break;
        span.begin = each->span.begin;
    }
    return span;
}

/// The unit itself, and those of its actions that stand behind it.
std::vector<Span> piecesOf(const Sources& sources, Span whole) {
    const auto& [path, text] = sources.files[whole.file];
    if (hasExtension(path, ".xml")) return {whole};
    std::vector<Span> pieces{withLeadIn(text, whole)};
    const ast::Pou* pou = pouAt(sources, whole);
    for (const ast::Action& action : pou ? std::span(pou->actions) : std::span<const ast::Action>())
        if (!whole.holds(action.span)) pieces.push_back(withLeadIn(text, action.span));
    return pieces;
}

std::string changedText(const Sources& sources, Span piece, Edits changes) {
    std::erase_if(changes, [piece](const Edit& edit) { return !piece.holds(edit.span); });
    return applied(sources.text(piece), std::move(changes), piece.begin);
}

}  // namespace

bool isAloneInFile(const Sources& sources, Span whole) {
    const ast::File& tree = *sources.trees[whole.file];
    return tree.pous.size() + tree.types.size() == 1 && tree.globals.empty() && tree.configurations.empty() &&
           tree.settings.empty() && (tree.pous.empty() ? tree.types[0].span : tree.pous[0].span) == whole;
}

Edits removeUnit(const Sources& sources, Span whole) {
    const auto& [path, text] = sources.files[whole.file];
    if (hasExtension(path, ".xml") &&
        (whole.begin == whole.end || text[whole.end - 1] != '>' || text[whole.begin] != '<'))
        return {};
    if (isAloneInFile(sources, whole)) return {{{whole.file, 0, std::uint32_t(text.size())}, ""}};
    Edits edits;
    for (const Span piece : piecesOf(sources, whole)) edits.push_back(remove(sources, piece));
    return edits;
}

std::string fileOfUnit(const Sources& sources, Span whole, const std::string& name, const Edits& changes) {
    const auto& [path, text] = sources.files[whole.file];
    const Span all{whole.file, 0, std::uint32_t(text.size())};
    if (isAloneInFile(sources, whole)) return changedText(sources, all, changes);
    if (hasExtension(path, ".xml")) return plcopen::fileOfPou(changedText(sources, all, changes), name);
    std::string result;
    for (const Span piece : piecesOf(sources, whole))
        result += (result.empty() ? "" : "\n") + changedText(sources, piece, changes) + "\n";
    return pouAt(sources, whole) ? result : "TYPE\n  " + result + "END_TYPE\n";
}

std::string copyOfUnit(const Analysis& analysis, Span whole, Span ownName, const std::string& name) {
    requireName(name);
    const auto isNamedSo = [&](const sem::NamedType& type) { return equalsIgnoringCase(type.name, name); };
    if (assist::findPou(analysis.model, name) || std::ranges::any_of(analysis.model.types, isNamedSo))
        throw MessageError(msg("There is already a POU or a type '%1'", name));
    // A function's body sets its value by its name.
    std::set<Span> spans{ownName};
    if (const auto symbol = assist::symbolAt(analysis, ownName.file, ownName.begin))
        for (const assist::Use& use : assist::usesOf(analysis.model, *symbol)) spans.insert(use.span);
    Edits changes;
    for (const Span span : spans) changes.push_back({span, name});
    return fileOfUnit({analysis.files, analysis.trees}, whole, name, changes);
}

bool pathSetsOrder(const Sources& sources, std::uint32_t file) {
    const auto hasProgram = [](const auto& tree) {
        return std::ranges::count(tree->pous, ast::PouKind::Program, &ast::Pou::kind) > 0;
    };
    return hasProgram(sources.trees[file]) &&
           std::ranges::count(sources.pous(), ast::PouKind::Program, &ast::Pou::kind) > 1 &&
           std::ranges::all_of(sources.cores(), [](const ast::Resource* core) { return core->instances.empty(); });
}

}  // namespace bumpless::rewrite
