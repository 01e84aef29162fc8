#include <algorithm>

#include "compiler/formats/xml/xml.h"

namespace bumpless::xml {

const Attribute* Element::attribute(std::string_view key) const {
    const auto found = std::ranges::find(attributes, key, &Attribute::name);
    return found == attributes.end() ? nullptr : &*found;
}

const std::string& Element::operator[](std::string_view key) const {
    static const std::string kNone;
    const Attribute* found = attribute(key);
    return found ? found->value : kNone;
}

Fragment Element::located(std::string_view key) const {
    Fragment result;
    if (const Attribute* found = attribute(key)) result.append(found->value, found->span);
    return result;
}

const Element& Element::child(std::string_view childName) const {
    static const Element kNone;
    const auto found = std::ranges::find(children, childName, &Element::name);
    return found == children.end() ? kNone : *found;
}

Element* Element::find(std::string_view childName) {
    const auto found = std::ranges::find(children, childName, &Element::name);
    return found == children.end() ? nullptr : &*found;
}

std::vector<const Element*> Element::all(std::string_view childName) const {
    std::vector<const Element*> found;
    for (const Element& candidate : children)
        if (candidate.name == childName) found.push_back(&candidate);
    return found;
}

Fragment Element::content() const {
    Fragment result = name == kComment ? Fragment() : text;
    if (name == "br" || name.ends_with(":br")) result.append("\n", tag);
    for (const Element& part : children) {
        if (&part != &children.front() && (part.name == "p" || part.name.ends_with(":p")))
            result.append("\n", part.tag);
        result.append(part.content());
    }
    return result;
}

Element& Element::set(const std::string& key, std::string value) {
    const auto found = std::ranges::find(attributes, key, &Attribute::name);
    (found == attributes.end() ? attributes.emplace_back() : *found) = {key, std::move(value)};
    return *this;
}

Element withText(std::string name, std::string text) { return {std::move(name), {}, {}, {std::move(text), {}}}; }

}  // namespace bumpless::xml
