#include "compiler/formats/plcopen/document.h"

#include <algorithm>

namespace bumpless::plcopen {
namespace {

constexpr std::string_view kFamily = "http://www.plcopen.org/xml/tc6";

void dropOwnNamespace(Element& element, std::string prefix) {
    std::erase_if(element.attributes, [&](const xml::Attribute& attribute) {
        const bool own = attribute.name.starts_with("xmlns") && attribute.value.starts_with(kFamily);
        if (own &&
            element.name.starts_with(attribute.name.substr(std::min<std::size_t>(6, attribute.name.size())) + ":"))
            prefix = attribute.name.substr(6) + ":";
        return own;
    });
    if (element.name.starts_with(prefix)) element.name.erase(0, prefix.size());
    for (Element& child : element.children) dropOwnNamespace(child, prefix);
}

void collect(const Element& parent, Contents& found, bool inConfiguration) {
    for (const Element& child : parent.children) {
        const std::string& name = child.name;
        if (name == "pou") found.pous.push_back(&child);
        if (name == "dataType" || name == "union") found.types.push_back(&child);
        if (name == "Interface") found.interfaces.push_back(&child);
        if (name == "configuration") found.configurations.push_back(&child);
        if (name == "resource" && !inConfiguration) found.resources.push_back(&child);
        if (name == "globalVars" && (!child["name"].empty() || parent.name == "data")) found.lists.push_back(&child);
        for (const char* holder : {"types", "dataTypes", "pous", "instances", "configurations", "configuration",
                                   "resource", "addData", "data", "kept", "owner"})
            if (name == holder) collect(child, found, name == "configuration");
    }
}

}  // namespace

Element readDocument(std::string_view text, std::uint32_t file) {
    Element root = xml::read(text, file);
    const auto isOwn = [](const xml::Attribute& attribute) { return attribute.value.starts_with(kFamily); };
    const bool declared = std::ranges::any_of(root.attributes, isOwn);
    dropOwnNamespace(root, "");
    if (root.name != "project" || (!declared && !root.child("types").exists()))
        throw xml::Malformed(root.tag, msg("this is XML, but not a PLCopen TC6 project"));
    return root;
}

void adoptPrefixes(Element& document, const Element& from) {
    for (const xml::Attribute& attribute : from.attributes)
        if (attribute.name.starts_with("xmlns:") && !document.attribute(attribute.name))
            document.set(attribute.name, attribute.value);
}

Element newDocument(const std::string& name, const Element& like) {
    const Element scaling{"scaling", {{"x", "10"}, {"y", "10"}}};
    // The schema wants a time. A fixed one keeps equal projects equal.
    Element root{"project",
                 {{"xmlns", std::string(kFamily) + "_0201"}, {"xmlns:xhtml", "http://www.w3.org/1999/xhtml"}},
                 {{"fileHeader",
                   {{"companyName", ""},
                    {"productName", "Bumpless"},
                    {"productVersion", "1"},
                    {"creationDateTime", "1970-01-01T00:00:00"}}},
                  {"contentHeader",
                   {{"name", name}},
                   {{"coordinateInfo", {}, {{"fbd", {}, {scaling}}, {"ld", {}, {scaling}}, {"sfc", {}, {scaling}}}}}},
                  {"types", {}, {Element{"dataTypes"}, Element{"pous"}}},
                  {"instances", {}, {Element{"configurations"}}}}};
    adoptPrefixes(root, like);
    return root;
}

Contents contentsOf(const Element& document) {
    Contents found;
    collect(document, found, false);
    return found;
}

std::string_view kindOf(const Element& data) {
    const std::string_view name = data["name"];
    return name.substr(name.find_last_of("/:") + 1);
}

const Element& dataOf(const Element& owner, std::string_view kind) {
    for (const Element& data : owner.child("addData").children)
        for (const Element& content : data.children)
            if (kindOf(data) == kind && content.name != Element::kComment) return content;
    static const Element kNone;
    return kNone;
}

void attach(Element& owner, Element data) {
    Element* holder = owner.find("addData");
    if (!holder)
        holder = &*owner.children.insert(std::ranges::find(owner.children, "documentation", &Element::name),
                                         Element{"addData"});
    holder->add(std::move(data));
}

Element vendorData(const std::string& kind, Element content) {
    return {"data",
            {{"name", "http://www.3s-software.com/plcopenxml/" + kind}, {"handleUnknown", "implementation"}},
            {std::move(content)}};
}

Element ownData(const std::string& kind, Element content) {
    return {"data", {{"name", "urn:bumpless:" + kind}, {"handleUnknown", "preserve"}}, {std::move(content)}};
}

Element formatted(std::string name, std::string text) {
    return {std::move(name), {}, {xml::withText("xhtml:p", std::move(text))}};
}

std::vector<const Element*> bodiesOf(const Element& owner) {
    std::vector<const Element*> found;
    for (const Element* body : owner.all("body"))
        for (const Element& content : body->children)
            if (content.exists() && content.name != Element::kComment && content.name != "documentation" &&
                content.name != "addData")
                found.push_back(&content);
    // A language that the schema lacks, such as CFC, stands in addData beside an empty body.
    for (const Element* body : owner.all("body"))
        if (dataOf(*body, "cfc").exists()) found = {&dataOf(*body, "cfc")};
    return found;
}

std::string sheetName(const Element& owner, std::size_t body) {
    return (owner.name == "action" ? owner["name"] + "_" : "") + (body == 0 ? "" : std::to_string(body + 1) + "_");
}

Message unsupportedFeatureOf(const Element& pou) {
    const Element& inheritance = dataOf(pou.child("interface"), "pouinheritance");
    if (inheritance.child("Extends").exists()) return msg("inheritance and EXTENDS");
    if (inheritance.child("Implements").exists()) return msg("interfaces");
    return dataOf(pou, "method").exists() || dataOf(pou, "property").exists() ? msg("methods and properties")
                                                                              : Message();
}

}  // namespace bumpless::plcopen
