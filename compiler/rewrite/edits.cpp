#include "compiler/rewrite/edits.h"

#include <algorithm>
#include <cctype>
#include <set>

#include "compiler/semantics/model.h"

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

Edits rename(const sem::Model& model, const std::vector<Span>& declarations, const std::string& name) {
    std::set<Span> spans(declarations.begin(), declarations.end());
    for (const sem::Reference& use : model.references) {
        if (std::ranges::count(declarations, use.declaration) > 0) spans.insert(use.span);
    }
    Edits edits;
    for (const Span span : spans) edits.push_back({span, name});
    return edits;
}

}  // namespace bumpless::rewrite
