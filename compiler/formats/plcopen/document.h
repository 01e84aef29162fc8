#pragma once

// The parts of a PLCopen TC6 document, wherever its tool has put them.

#include "compiler/formats/xml/xml.h"
#include "runtime/core/message.h"

namespace bumpless::plcopen {

using xml::Element;

/// Reads version 2.0 or 2.01, and gives names without the prefix of either namespace. Throws xml::Malformed.
Element readDocument(std::string_view text, std::uint32_t file = 0);

/// A valid document with nothing in it. It declares the prefixes that `like` does.
Element newDocument(const std::string& name, const Element& like = {});
/// Lets elements of `from` move into `document`.
void adoptPrefixes(Element& document, const Element& from);

struct Contents {
    std::vector<const Element*> types, pous, interfaces, configurations;
    std::vector<const Element*> resources;  ///< that stand outside a configuration
    std::vector<const Element*> lists;      ///< of globals, with a name or outside a configuration
};
Contents contentsOf(const Element& document);

/// What a <data> holds is told by the end of its name, as in ".../plcopenxml/tasksettings".
std::string_view kindOf(const Element& data);
/// The content of the owner's <data> of that kind.
const Element& dataOf(const Element& owner, std::string_view kind);
/// Into the owner's <addData>, which is made where the schema wants it.
void attach(Element& owner, Element data);
/// A <data> in the form that CODESYS uses.
Element vendorData(const std::string& kind, Element content);
/// A <data> in a form of our own.
Element ownData(const std::string& kind, Element content);

/// <documentation>, <ST> or <content>.
Element formatted(std::string name, std::string text);

/// The <ST>, <FBD>, <LD>, <IL> or <SFC> of each <body> of a POU or action.
std::vector<const Element*> bodiesOf(const Element& owner);
/// Tells apart the bodies of a POU and of its actions; empty for the POU's first.
std::string sheetName(const Element& owner, std::size_t body);
/// The object-oriented feature that a POU uses, in the plural, or nothing.
Message unsupportedFeatureOf(const Element& pou);

}  // namespace bumpless::plcopen
