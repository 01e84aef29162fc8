#include "compiler/tooling/rewrite/edits.h"

#include <algorithm>
#include <cctype>
#include <set>

#include "compiler/analysis/analyse.h"
#include "compiler/syntax/lexer.h"
#include "runtime/core/message_error.h"

namespace bumpless::rewrite {
namespace {

std::uint32_t lineStart(const std::string& text, std::uint32_t at) {
    return std::uint32_t(std::string_view(text).substr(0, at).rfind('\n') + 1);
}

std::string indentAt(const std::string& text, std::uint32_t at) {
    const std::uint32_t start = lineStart(text, at);
    return text.substr(start, std::min<std::size_t>(text.find_first_not_of(" \t", start), at) - start);
}

std::string indented(const std::string& lines, const std::string& indent) {
    std::string result;
    for (const char c : lines) result += c == '\n' ? c + indent : std::string(1, c);
    return result;
}

std::ptrdiff_t errorsIn(const ast::File& tree) {
    return std::ranges::count(tree.diagnostics, Severity::Error, &Diagnostic::severity);
}

}  // namespace

const ast::Configuration* Sources::configuration() const {
    for (const auto& tree : trees) {
        if (!tree->configurations.empty()) return &tree->configurations.front();
    }
    return nullptr;
}

std::vector<const ast::Resource*> Sources::cores() const {
    std::vector<const ast::Resource*> found;
    if (const ast::Configuration* whole = configuration()) {
        for (const ast::Resource& resource : whole->resources) found.push_back(&resource);
    }
    return found;
}

std::vector<const ast::Pou*> Sources::pous() const {
    std::vector<const ast::Pou*> found;
    for (const auto& tree : trees) {
        for (const ast::Pou& pou : tree->pous) found.push_back(&pou);
    }
    return found;
}

Edit insertBefore(const Sources& sources, Span item, const std::string& lines) {
    return {startOf(item), indented(lines + "\n", indentAt(sources.files[item.file].text, item.begin))};
}

Edit insertAfter(const Sources& sources, Span item, const std::string& lines) {
    return {endOf(item), indented("\n" + lines, indentAt(sources.files[item.file].text, item.begin))};
}

Edit insertInto(const Sources& sources, Span block, const std::string& lines) {
    const std::string& text = sources.files[block.file].text;
    std::uint32_t at = block.end;
    while (at > block.begin && (std::isalpha(std::uint8_t(text[at - 1])) || text[at - 1] == '_')) --at;
    const std::string indent = indentAt(text, at);
    return {{block.file, at, at}, "  " + indented(lines, indent + "  ") + "\n" + indent};
}

Edit remove(const Sources& sources, Span span) {
    const std::string& text = sources.files[span.file].text;
    const std::uint32_t start = lineStart(text, span.begin);
    const auto next = std::uint32_t(std::min(text.find_first_not_of(" \t", span.end), text.size()));
    const bool alone = start + indentAt(text, span.begin).size() == span.begin && text[next] == '\n';
    return {{span.file, alone ? start : span.begin, alone ? next + 1 : next}, ""};
}

Edit difference(std::uint32_t file, std::string_view before, std::string_view after) {
    const auto continuesCharacter = [&](std::size_t at) { return at < before.size() && (before[at] & 0xC0) == 0x80; };
    auto front = std::size_t(std::ranges::mismatch(before, after).in1 - before.begin());
    while (front > 0 && continuesCharacter(front)) --front;
    std::size_t back = 0;
    while (back < std::min(before.size(), after.size()) - front &&
           before[before.size() - 1 - back] == after[after.size() - 1 - back])
        ++back;
    while (back > 0 && continuesCharacter(before.size() - back)) --back;
    return {{file, std::uint32_t(front), std::uint32_t(before.size() - back)},
            std::string(after.substr(front, after.size() - back - front))};
}

Edits differences(const Sources& before, const Sources& after) {
    Edits edits;
    for (std::uint32_t file = 0; file < before.files.size(); ++file) {
        if (before.files[file].text != after.files[file].text)
            edits.push_back(difference(file, before.files[file].text, after.files[file].text));
    }
    return edits;
}

void sortFromTheBack(Edits& edits) { std::ranges::stable_sort(edits, std::greater(), &Edit::span); }

std::string applied(std::string_view text, Edits edits, std::uint32_t offset) {
    std::ranges::stable_sort(edits, {}, &Edit::span);
    std::string result;
    std::size_t copied = 0;
    for (const auto& [span, replacement] : edits) {
        result.append(text.substr(copied, span.begin - offset - copied)).append(replacement);
        copied = span.end - offset;
    }
    return result.append(text.substr(copied));
}

Sources edited(Sources sources, Edits edits) {
    sortFromTheBack(edits);
    std::set<std::uint32_t> changed;
    for (const auto& [span, text] : edits) {
        sources.files[span.file].text.replace(span.begin, span.end - span.begin, text);
        changed.insert(span.file);
    }
    for (const std::uint32_t file : changed) {
        const auto tree = parseFile(sources.files[file], file);
        if (errorsIn(*tree) > errorsIn(*sources.trees[file]))
            throw MessageError(
                msg("Nothing was changed: %1",
                    std::ranges::find(tree->diagnostics, Severity::Error, &Diagnostic::severity)->message));
        sources.trees[file] = tree;
    }
    return sources;
}

void requireName(const std::string& name) {
    std::vector<Diagnostic> ignored;
    const Token first = tokenize(name, 0, ignored).code.front();
    if (first.kind != TokenKind::Name || first.text != name)
        throw MessageError(msg("'%1' cannot be a name: use letters, digits and underscores, and no keyword", name));
}

}  // namespace bumpless::rewrite
