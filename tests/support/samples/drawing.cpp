#include "tests/support/samples/drawing.h"

#include "compiler/formats/plcopen/edit.h"
#include "compiler/tooling/assist/blocks.h"

namespace bumpless::test {

fbd::Feed Drawing::pin(fbd::Id node, const std::string& name) const {
    return {node, name.empty() ? diagram.find(node)->outputs.at(0).name : name};
}

fbd::Id Drawing::place(fbd::Node node, const std::vector<fbd::Feed>& inputs) {
    for (std::size_t i = 0; i < inputs.size(); ++i)
        if (inputs[i].node != 0) node.inputs.at(i).sources = {inputs[i]};
    node.at.y = bottom_ + 20;
    bottom_ = node.at.y + node.height;
    return diagram.add(std::move(node)).id;
}

fbd::Id Drawing::add(fbd::Kind kind, const std::string& text, const std::vector<fbd::Feed>& inputs) {
    return place(fbd::makeNode(kind, text, {}), inputs);
}

fbd::Id Drawing::block(const std::string& type, const std::vector<fbd::Feed>& inputs, const std::string& instance,
                       bool withEnable) {
    static const auto kLibrary = analyse({});
    fbd::Node node = assist::makeBlock(assist::findSignature(kLibrary->model, type).value(), instance, {});
    assist::showEnablePins(node, withEnable);
    while (node.inputs.size() < inputs.size() && assist::changeInputCount(node, 1)) {
    }
    return place(std::move(node), inputs);
}

std::string Drawing::file(const std::string& declarations) const {
    return plcopen::withDiagram(plcopen::newDiagramFile(declarations), 0, diagram);
}

}  // namespace bumpless::test
