#pragma once

// What the model knows about the blocks and wires of a diagram.

#include "compiler/graphical/fbd/diagram.h"
#include "compiler/tooling/assist/signature.h"
#include "runtime/core/message.h"

namespace bumpless::assist {

fbd::Node makeBlock(const Signature& type, const std::string& instance, fbd::Point at);

/// Gives each block the pins that its type has now. A pin that is gone stays for as long as it has a wire, so that
/// a declaration that is half typed cuts nothing. Returns those pins' blocks.
std::vector<fbd::Id> followInterfaces(fbd::Diagram& diagram, const sem::Model& model);

/// Each wire goes to the new type's pin of the same name, or else to the first free one of the same data type. A pin
/// that has neither stays, as it does in followInterfaces(). The block gets a new id.
void changeType(fbd::Diagram& diagram, fbd::Node& block, const Signature& type, const sem::Model& model);

/// Adds or removes the last input of a block such as ADD. Returns false if it cannot.
bool changeInputCount(fbd::Node& block, int change);
void showEnablePins(fbd::Node& block, bool shown);

/// Tells which wires would compile. Where a type is not known yet, anything fits.
class PinTypes {
public:
    PinTypes(const sem::Model& model, const sem::Pou* pou, const fbd::Diagram& diagram, std::string sheet);

    /// Null if it is not known.
    const sem::Type* ofOutput(const fbd::Node& node, const fbd::Pin& pin) const;
    const sem::Type* ofInput(const fbd::Node& node, const fbd::Pin& pin) const;

    /// Why the output cannot feed the input; empty if it can.
    Message refusal(fbd::Wiring::Source source, const fbd::Node& reader, const fbd::Pin& input) const;

private:
    class Trial;

    const sem::Model& model_;
    const sem::Pou* pou_;
    fbd::Wiring wiring_;
    std::string sheet_;
};

}  // namespace bumpless::assist
