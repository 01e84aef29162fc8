#pragma once

// Between an <FBD> element and a diagram.

#include "compiler/formats/plcopen/document.h"
#include "compiler/graphical/fbd/diagram.h"

namespace bumpless::plcopen {

/// An expression that stands directly at a pin becomes a box of its own. Throws xml::Malformed.
fbd::Diagram readDiagram(const Element& body);

/// What a diagram does not model, such as other tools' data, is taken over from `previous`.
Element writeDiagram(const fbd::Diagram& diagram, const Element& previous = {});

/// The name of the element for a kind of node.
std::string_view elementNameOf(fbd::Kind kind);

}  // namespace bumpless::plcopen
