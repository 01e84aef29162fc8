#pragma once

// Edits of what is in a diagram already. Each is one undo step.

#include <Qt>

#include "compiler/tooling/rewrite/variables.h"
#include "editors/diagram/fbd/diagram_document.h"

namespace bumpless::shaping {

using Nodes = std::vector<fbd::Id>;

void move(DiagramDocument& document, const Nodes& nodes, fbd::Point by);
/// On their left, right, top or bottom edge.
void align(DiagramDocument& document, const Nodes& nodes, Qt::Edge edge);
void arrange(DiagramDocument& document);
/// The declaration of the block's instance in an unchanged draft, if it is certain that nothing else needs it.
std::optional<rewrite::Site> unsharedInstanceOf(const fbd::Node& block, DiagramDocument& document,
                                                const rewrite::Declarations& draft);
/// An instance that nothing else uses goes with its block.
void remove(DiagramDocument& document, const Nodes& nodes);

/// In place of the wire that the input has.
void connect(DiagramDocument& document, const PinRef& output, const PinRef& input);
/// All the wires at that pin.
void disconnect(DiagramDocument& document, const PinRef& pin);
void changePin(DiagramDocument& document, const PinRef& pin, const std::function<void(fbd::Pin&)>& change);

/// Between Input, Output and InOut, keeping the wires that still have a pin.
void changeBox(DiagramDocument& document, fbd::Id node, fbd::Kind kind);
void changeInputCount(DiagramDocument& document, fbd::Id block, int change);
void showEnablePins(DiagramDocument& document, fbd::Id block, bool shown);
/// Those on pins that the blocks' types no longer have.
void dropOutdatedWires(DiagramDocument& document);

/// Gives the node that place, from 1, and so fixes the places of all.
void setOrder(DiagramDocument& document, fbd::Id node, std::size_t place);
void orderByDataFlow(DiagramDocument& document);

}  // namespace bumpless::shaping
