#include <QRegularExpression>

#include "compiler/project/json/text.h"
#include "compiler/project/settings/rule.h"
#include "tests/compiler/project/published.h"

namespace bumpless::test {
namespace {

using namespace settings;
using Type = Rule::Type;

std::string descriptionOf(const Rule& rule) {
    static const QRegularExpression kLink(R"(\[([^\]]*)\]\([^)]*\))");
    std::string text(rule.meaning.empty() ? rule.title : rule.meaning);
    if (!rule.limitInWords.empty()) text.append(". ").append(rule.limitInWords);
    return QString::fromStdString(text).replace(kLink, "\\1").toStdString();
}

Object schemaOf(const Rule& rule, bool lenient, bool nullable);

void describeParts(const Rule& section, bool lenient, Object& schema) {
    Object properties;
    List required, conflicts;
    for (const Rule& part : section.parts) {
        const bool partLenient = lenient || part.manner == Manner::Lenient;
        Object inner = schemaOf(part, partLenient, partLenient && !part.required);
        properties.push_back({std::string(part.key), inner});
        if (part.required) required.emplace_back(part.key);
        if (part.camelKey.empty()) continue;
        inner.front() = {"description", "The same as `" + std::string(part.key) + "`, as Bumpless 0.1.0 spells it"};
        inner.push_back({"deprecated", true});
        properties.push_back({std::string(part.camelKey), inner});
        conflicts.emplace_back(
            Object{{"not", Object{{"type", "object"}, {"required", List{part.key, part.camelKey}}}}});
    }
    schema.push_back({"properties", properties});
    if (!required.empty()) schema.push_back({"required", required});
    if (!conflicts.empty()) schema.push_back({"allOf", conflicts});
    schema.push_back({"additionalProperties", &section == &projectRule()});
}

Object schemaOf(const Rule& rule, bool lenient, bool nullable) {
    Object schema;
    if (const std::string text = descriptionOf(rule); !text.empty()) schema.push_back({"description", text});
    const auto is = [&](const char* type, const Object& limits = {}) {
        schema.push_back({"type", nullable ? Value(List{type, "null"}) : Value(type)});
        for (const Member& limit : limits) schema.push_back(limit);
    };
    List words(rule.words.begin(), rule.words.end());
    if (nullable) words.emplace_back();
    switch (rule.type) {
    case Type::Section:
        is("object");
        describeParts(rule, lenient, schema);
        break;
    case Type::Items:
        is("array", {{"items", schemaOf(rule.parts[0], lenient, lenient && rule.parts[0].type != Type::Section)}});
        if (rule.most > 0) schema.push_back({"maxItems", rule.most});
        break;
    case Type::Text: is("string"); break;
    case Type::Name:
    case Type::Variable: is("string", {{"minLength", 1}}); break;
    case Type::Choice: schema.push_back({"enum", words}); break;
    case Type::Whole: is("integer", {{"minimum", rule.least}, {"maximum", rule.most}}); break;
    case Type::Number: is("number"); break;
    case Type::Amount: is("number", {{"minimum", 0}}); break;
    case Type::Flag: is("boolean"); break;
    case Type::Constant:
        schema.push_back({"anyOf", List{Object{{"type", List{"number", "boolean"}}}, Object{{"enum", words}}}});
        break;
    }
    if (!rule.usual.isNull()) schema.push_back({"default", rule.usual});
    return schema;
}

}  // namespace

std::string settingsSchema() {
    Object schema{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "project.json of Bumpless"}};
    for (const Member& member : schemaOf(projectRule(), false, false)) schema.push_back(member);
    return toLines(schema, "", "  ") + "\n";
}

}  // namespace bumpless::test
