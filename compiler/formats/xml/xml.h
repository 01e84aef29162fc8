#pragma once

// An XML tree that remembers where each name and each piece of text stood in its file.

#include "compiler/syntax/source.h"
#include "runtime/core/message_error.h"

namespace bumpless::xml {

struct Attribute {
    std::string name, value;
    Span span = {};  ///< of the value
};

struct Element {
    static constexpr std::string_view kComment = "!--";

    std::string name;  ///< empty for text that stands between elements
    std::vector<Attribute> attributes = {};
    std::vector<Element> children = {};
    Fragment text = {};        ///< if there are no children
    Span span = {}, tag = {};  ///< of the whole, and of the start tag

    const Attribute* attribute(std::string_view key) const;
    /// These three give something empty if there is none.
    const std::string& operator[](std::string_view key) const;
    Fragment located(std::string_view key) const;
    const Element& child(std::string_view childName) const;

    bool exists() const { return !name.empty(); }
    std::vector<const Element*> all(std::string_view childName) const;
    /// All the text below, with <br/> as a line end.
    Fragment content() const;

    Element* find(std::string_view childName);
    Element& add(Element newChild) { return children.emplace_back(std::move(newChild)); }
    Element& set(const std::string& key, std::string value);
};

Element withText(std::string name, std::string text);

struct Malformed : MessageError {
    Malformed(Span at, const Message& cause) : MessageError(cause), span(at) {}
    Span span;
};

/// From UTF-8, whatever the declaration says. A DOCTYPE is refused, so no entity is ever expanded. Throws Malformed.
Element read(std::string_view text, std::uint32_t file = 0);

/// Its first line is not indented, and its last has no end.
std::string write(const Element& element, std::size_t indent = 0);
std::string writeDocument(const Element& root);

}  // namespace bumpless::xml
