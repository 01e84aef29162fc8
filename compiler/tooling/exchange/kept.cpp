#include "compiler/tooling/exchange/kept.h"

#include <algorithm>

#include "compiler/formats/plcopen/to_text.h"

namespace bumpless::exchange {
namespace {

bool isAnyOf(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::count(words, word) > 0;
}

/// Such as "pou Main/variable speed". Lists without a name, and bodies, count as part of what holds them.
std::string keyOf(const Element& element, const std::string& outer) {
    if (isAnyOf(element.name, {"interface", "contentHeader", "fileHeader"})) return outer + "/" + element.name;
    if (element["name"].empty() || element.name == "data" || element.name == "derived") return outer;
    const bool nested = isAnyOf(element.name, {"variable", "action", "task", "pouInstance"});
    return (nested ? outer + "/" : "") + element.name + " " + plcopen::identifierFor(element["name"]);
}

/// These hold parts of the project, which are imported in their own right.
bool isContainer(const Element& data) {
    return std::ranges::any_of(data.children, [](const Element& content) {
        return isAnyOf(content.name, {"pou", "dataType", "union", "globalVars", "resource", "configurations"});
    });
}

/// Those that ST says in its own way. The plain text of an interface would go out of date.
bool isUnderstood(const Element& data, const Element& owner) {
    const std::string_view kind = plcopen::kindOf(data);
    return isAnyOf(kind, {"interfaceasplaintext", "mixedattrsvarlist", "instance"}) ||
           (kind == "attributes" && isAnyOf(owner.name, {"variable", "dataType", "union"}));
}

}  // namespace

void KeptData::gather(const Element& element) { gather(element, ""); }

void KeptData::gather(const Element& element, const std::string& outer) {
    const std::string key = keyOf(element, outer);
    for (const Element& data : element.child("addData").children) {
        if (plcopen::kindOf(data) == "kept") {
            for (const Element* owner : data.child("kept").all("owner"))
                for (const Element* each : owner->all("data")) byOwner_[(*owner)["key"]].push_back(*each);
        } else if (isContainer(data)) {
            gather(data, key);
        } else if (data.name == "data" && !isUnderstood(data, element)) {
            byOwner_[key].push_back(data);
        }
    }
    Element header{"header"};
    for (const xml::Attribute& attribute : element.attributes)
        if (element.name.ends_with("Header") && !attribute.value.empty() &&
            isAnyOf(attribute.name,
                    {"author", "organization", "version", "language", "contentDescription", "companyURL"}))
            header.set(attribute.name, attribute.value);
    if (!header.attributes.empty()) byOwner_[key].push_back(plcopen::ownData("header", header));
    for (const Element& child : element.children) {
        const bool lostNote =
            child.name == "documentation" && isAnyOf(element.name, {"project", "action", "task", "pouInstance"});
        if (isAnyOf(child.name, {"accessVars", "transitions", "Comment"}) ||
            (lostNote && !child.content().text.empty()))
            byOwner_[key].push_back(plcopen::ownData(child.name, child));
        else if (child.name != "addData" && child.name != "pou")
            gather(child, key);
    }
}

void KeptData::restore(Element& element, const std::string& outer) {
    const std::string key = keyOf(element, outer);
    for (Element& child : element.children) restore(child, key);
    const auto found = byOwner_.find(key);
    if (found == byOwner_.end() || (key == outer && element.name != "project")) return;
    for (Element& data : found->second) {
        if (const Element& header = data.child("header"); header.exists())
            for (const xml::Attribute& attribute : header.attributes) element.set(attribute.name, attribute.value);
        else if (data.child("Comment").exists() && !element.find("Comment"))
            element.children.insert(element.children.begin(), data.child("Comment"));
        else if (data.child("documentation").exists() && !element.find("documentation"))
            element.add(data.child("documentation"));
        else
            plcopen::attach(element, std::move(data));
    }
    byOwner_.erase(found);
}

void KeptData::restore(Element& document) && {
    restore(document, "");
    if (!empty()) plcopen::attach(document, packed());
}

std::map<std::string, int> KeptData::kinds() const {
    std::map<std::string, int> counts;
    for (const auto& [key, list] : byOwner_)
        for (const Element& data : list) ++counts[std::string(plcopen::kindOf(data))];
    return counts;
}

Element KeptData::packed() const {
    Element all{"kept"};
    for (const auto& [key, list] : byOwner_) all.add({"owner", {{"key", key}}, list});
    return plcopen::ownData("kept", std::move(all));
}

}  // namespace bumpless::exchange
