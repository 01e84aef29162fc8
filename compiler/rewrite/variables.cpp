#include "compiler/rewrite/variables.h"

#include <algorithm>
#include <map>

#include "compiler/syntax/literal.h"

namespace bumpless::rewrite {
namespace {

using Fields = std::map<Field, std::string>;

const ast::Attribute* sharedAttribute(const ast::Declaration& declaration) {
    const auto found =
        std::ranges::find_if(declaration.attributes, [](auto& a) { return equalsIgnoringCase(a.name, "shared"); });
    return found == declaration.attributes.end() ? nullptr : &*found;
}

Span withTrivia(const ast::Declaration& declaration) {
    Span span = declaration.span;
    if (!declaration.attributes.empty()) span.begin = declaration.attributes.front().span.begin;
    span.end = std::max(span.end, declaration.commentSpan.end);
    return span;
}

/// How a field stands in a declaration, with its leading space.
std::string spelled(Field field, std::string value) {
    if (value.empty()) return value;
    switch (field) {
    case Field::Initial: return " := " + value;
    case Field::Address: return " AT " + value;
    case Field::Shared: return "{attribute 'shared' := '" + std::string(value == "READ" ? "read" : "write") + "'}";
    case Field::Comment:
        // The comment's own text must not open or close one.
        for (const char* mark : {"(*", "*)"}) {
            for (std::size_t at = 0; (at = value.find(mark, at)) != std::string::npos;) value.insert(++at, " ");
        }
        return " (* " + value + " *)";
    default: return value;
    }
}

Fields fieldsOf(const Sources& sources, const Site& site) {
    Fields fields;
    for (int i = 0; i <= int(Field::Shared); ++i) fields[Field(i)] = fieldOf(sources, site, Field(i));
    return fields;
}

std::string declare(Fields fields, const ast::Declaration* like = nullptr, const Sources* sources = nullptr) {
    const auto part = [&](Field field) { return spelled(field, fields[field]); };
    std::string text = fields[Field::Shared].empty() ? "" : part(Field::Shared) + " ";
    std::string edge;
    if (like) {
        for (const ast::Attribute& other : like->attributes) {
            if (&other != sharedAttribute(*like)) text += sources->text(other.span) + " ";
        }
        if (like->edge != ast::Edge::None) edge = like->edge == ast::Edge::Rising ? " R_EDGE" : " F_EDGE";
    }
    return text + part(Field::Name) + part(Field::Address) + " : " + part(Field::Type) + edge + part(Field::Initial) +
           ";" + part(Field::Comment);
}

struct Kind {
    ast::Section section;
    bool constant, retain;
};

std::string newBlock(Kind kind, const std::string& declaration) {
    constexpr const char* kKeywords[] = {"VAR",      "VAR_INPUT",    "VAR_OUTPUT", "VAR_IN_OUT",
                                         "VAR_TEMP", "VAR_EXTERNAL", "VAR_GLOBAL", "VAR_STAT"};
    return std::string(kKeywords[int(kind.section)]) + (kind.constant ? " CONSTANT" : "") +
           (kind.retain ? " RETAIN" : "") + "\n  " + declaration + "\nEND_VAR";
}

/// Into a block of that kind, or a new one after the others. There must be some.
Edit declareAmong(const Sources& sources, const std::vector<ast::VariableBlock>& blocks, Kind kind,
                  const std::string& declaration) {
    for (const ast::VariableBlock& block : blocks) {
        if (block.section == kind.section && block.constant == kind.constant && block.retain == kind.retain) {
            return insertInto(sources, block.span, declaration);
        }
    }
    return insertAfter(sources, blocks.back().span, newBlock(kind, declaration));
}

Edit declareInCore(const Sources& sources, const ast::Resource& core, const std::string& declaration) {
    const Kind kind{ast::Section::Global, false, false};
    if (!core.globals.empty()) return declareAmong(sources, core.globals, kind, declaration);
    if (core.tasks.empty()) return insertInto(sources, core.span, newBlock(kind, declaration));
    return insertBefore(sources, core.tasks.front().span, newBlock(kind, declaration));
}

Edit setInPlace(const Sources& sources, const Site& site, Field field, const std::string& value) {
    const ast::Declaration& d = *site.declaration;
    const auto between = [&](std::uint32_t begin, std::uint32_t end) {
        return Edit{{d.span.file, begin, std::max(begin, end)}, spelled(field, value)};
    };
    switch (field) {
    case Field::Initial: return between(d.type.span.end, d.initial ? d.initial->span.end : 0);
    case Field::Address: return between(site.name->span.end, d.address ? d.address->span.end : 0);
    case Field::Comment:
        if (d.commentSpan.end == 0 || value.empty()) return between(d.span.end, d.commentSpan.end);
        return {d.commentSpan, spelled(field, value).substr(1)};
    case Field::Shared:
        if (const ast::Attribute* old = sharedAttribute(d))
            return value.empty() ? remove(sources, old->span) : Edit{old->span, spelled(field, value)};
        return {startOf(d.span), spelled(field, value) + " "};
    default: return {d.type.span, value};
    }
}

}  // namespace

std::vector<Row> rowsOf(const Sources& sources, const ast::Pou* pou) {
    std::vector<Row> rows;
    std::map<std::string, std::size_t> byName;
    const auto add = [&](const std::vector<ast::VariableBlock>& blocks, const ast::Resource* core) {
        for (const ast::VariableBlock& block : blocks) {
            for (const ast::Declaration& declaration : block.declarations) {
                if (declaration.type.kind == ast::TypeKind::Error) continue;
                for (const ast::Name& name : declaration.names) {
                    const auto [entry, added] = byName.try_emplace(upperCase(name.text), rows.size());
                    if (added) rows.emplace_back();
                    rows[entry->second].push_back({&name, &declaration, &block, &blocks, core});
                }
            }
        }
    };
    if (pou) {
        add(pou->blocks, nullptr);
        return rows;
    }
    for (const ast::Resource* core : sources.cores()) add(core->globals, core);
    if (sources.configuration()) add(sources.configuration()->globals, nullptr);
    for (const auto& tree : sources.trees) add(tree->globals, nullptr);
    return rows;
}

std::string fieldOf(const Sources& sources, const Site& site, Field field) {
    const ast::Declaration& d = *site.declaration;
    switch (field) {
    case Field::Name: return site.name->text;
    case Field::Type: return sources.text(d.type.span);
    case Field::Initial: return d.initial ? sources.text(d.initial->span) : "";
    case Field::Address: return d.address ? d.address->text : "";
    case Field::Retain: return site.block->retain ? "RETAIN" : "";
    case Field::Comment: return d.comment;
    case Field::Shared: return sharedAttribute(d) ? upperCase(sharedAttribute(d)->value) : "";
    }
    return {};
}

Edits setField(const Sources& sources, const Site& site, Field field, const std::string& value) {
    Fields fields = fieldsOf(sources, site);
    if (fields[field] == value) return {};
    fields[field] = value;
    const std::string changed = declare(fields, site.declaration, &sources);
    if (field == Field::Retain) {
        const Kind kind{site.block->section, site.block->constant, !value.empty()};
        return {removeVariable(sources, site), declareAmong(sources, *site.siblings, kind, changed)};
    }
    if (site.declaration->names.size() == 1) return {setInPlace(sources, site, field, value)};
    // The names keep their order, because callers may pass inputs by position.
    const std::vector<ast::Name>& names = site.declaration->names;
    const Span list = withTrivia(*site.declaration);
    if (site.name == &names.front()) return {insertBefore(sources, list, changed), removeVariable(sources, site)};
    std::string following = changed;
    if (site.name != &names.back()) {
        Fields rest = fieldsOf(sources, site);
        rest[Field::Name] = sources.text({list.file, site.name[1].span.begin, names.back().span.end});
        following += "\n" + declare(rest, site.declaration, &sources);
    }
    return {insertAfter(sources, list, following), {{list.file, site.name[-1].span.end, names.back().span.end}, ""}};
}

Edits setShared(const Sources& sources, const Row& row, const ast::Resource& core, const std::string& role) {
    if (const auto site = std::ranges::find(row, &core, &Site::core); site != row.end())
        return setField(sources, *site, Field::Shared, role);
    if (role.empty()) return {};
    Fields fields = fieldsOf(sources, row.front());
    fields[Field::Shared] = role;
    fields[Field::Address].clear();
    return {declareInCore(sources, core, declare(fields))};
}

std::vector<Span> declaredNames(const Sources& sources, const Row& row) {
    std::vector<Span> spans;
    for (const Site& site : row) spans.push_back(site.name->span);
    if (row.front().block->section != ast::Section::Global) return spans;
    for (const ast::Pou* pou : sources.pous()) {
        for (const Row& other : rowsOf(sources, pou)) {
            const Site& site = other.front();
            if (site.block->section == ast::Section::External &&
                equalsIgnoringCase(site.name->text, row.front().name->text))
                spans.push_back(site.name->span);
        }
    }
    return spans;
}

Edit addVariable(const Sources& sources, const ast::Pou* pou, const std::string& name) {
    const std::string declaration = declare({{Field::Name, name}, {Field::Type, "BOOL"}});
    if (!pou) return declareInCore(sources, *sources.cores().front(), declaration);
    const Kind kind{ast::Section::Local, false, false};
    if (!pou->blocks.empty()) return declareAmong(sources, pou->blocks, kind, declaration);
    return insertAfter(sources, pou->result ? pou->result->span : pou->name.span, newBlock(kind, declaration));
}

Edit removeVariable(const Sources& sources, const Site& site) {
    const std::vector<ast::Name>& names = site.declaration->names;
    if (names.size() == 1) return remove(sources, withTrivia(*site.declaration));
    Span span = site.name->span;
    if (site.name == &names.back())
        span.begin = site.name[-1].span.end;
    else
        span.end = site.name[1].span.begin;
    return {span, ""};
}

}  // namespace bumpless::rewrite
