#pragma once

// Edits that bring nodes into a diagram, or change their text. Each is one undo step.

#include "editors/diagram/fbd/diagram_document.h"

namespace bumpless::placing {

struct Request {
    QString text;
    std::optional<fbd::Kind> kind;  ///< if there is none, the text tells a block from a variable
    fbd::Point at;
    std::optional<PinRef> wiredTo = std::nullopt;
};

/// A block's instance is declared with it. Returns the new node, unless it was refused.
std::optional<fbd::Id> place(DiagramDocument& document, const Request& request);

/// Keeps the block's wires, and changes, declares or removes its instance to suit. Returns its new id.
std::optional<fbd::Id> changeType(DiagramDocument& document, fbd::Id block, const QString& type);

/// A box's expression, a comment, a script, a label, or a block's instance.
void setText(DiagramDocument& document, fbd::Id node, const QString& text);
const std::string& editableText(const fbd::Node& node);

/// The name that a box uses, if nothing declares it, and the type that its wires suggest.
std::optional<std::pair<QString, QString>> undeclaredIn(const DiagramState& state, fbd::Id node);
bool declare(DiagramDocument& document, const QString& name, const QString& section, const QString& type);

/// As a PLCopen element, with the wires between them.
QString copy(const fbd::Diagram& diagram, const std::vector<fbd::Id>& nodes);
/// With their top left corner at `at`, or as far below as it takes to cover nothing. A block gets an instance of its
/// own where it needs one.
std::vector<fbd::Id> paste(DiagramDocument& document, const QString& text, fbd::Point at);

}  // namespace bumpless::placing
