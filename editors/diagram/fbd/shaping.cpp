#include "editors/diagram/fbd/shaping.h"

#include <set>

#include "compiler/graphical/fbd/arrange.h"
#include "compiler/tooling/assist/blocks.h"
#include "compiler/tooling/assist/navigation.h"
#include "compiler/tooling/rewrite/variables.h"

namespace bumpless::shaping {
namespace {

using fbd::Diagram;
using fbd::Node;

void forEach(Diagram& diagram, const Nodes& nodes, const std::function<void(Node&)>& change) {
    const std::set<fbd::Id> chosen(nodes.begin(), nodes.end());
    for (Node& node : diagram.nodes)
        if (chosen.contains(node.id)) change(node);
}

void dropWires(Diagram& diagram, const std::function<bool(const fbd::Feed&)>& goes) {
    for (Node& node : diagram.nodes)
        for (fbd::Pin& pin : node.inputs) std::erase_if(pin.sources, goes);
}

/// For a change that may take pins away.
void reshape(DiagramDocument& document, const QString& title, fbd::Id id, const std::function<void(Node&)>& change) {
    document.edit(title, [&](Diagram& diagram) {
        forEach(diagram, {id}, change);
        dropWires(diagram,
                  [&](const fbd::Feed& feed) { return feed.node == id && !diagram.find(id)->output(feed.pin); });
    });
}

/// Only a current analysis can tell that the block is its instance's one use.
bool isUsedOnlyBy(const Node& block, const DiagramState& state, Span declaration) {
    const auto symbol = assist::symbolAt(*state.analysis, declaration.file, declaration.begin);
    return symbol && std::ranges::all_of(assist::usesOf(state.analysis->model, *symbol),
                                         [&](const assist::Use& use) { return block.span.holds(use.span); });
}

}  // namespace

void move(DiagramDocument& document, const Nodes& nodes, fbd::Point by) {
    document.edit(DiagramDocument::tr("move"), [&](Diagram& diagram) {
        forEach(diagram, nodes, [&](Node& node) { node.at = {node.at.x + by.x, node.at.y + by.y}; });
    });
}

void align(DiagramDocument& document, const Nodes& nodes, Qt::Edge edge) {
    const bool across = edge == Qt::LeftEdge || edge == Qt::RightEdge;
    const int sign = edge == Qt::RightEdge || edge == Qt::BottomEdge ? 1 : -1;
    const auto reach = [&](const Node& node) {
        return sign * (across ? node.at.x : node.at.y) + (sign < 0 ? 0 : across ? node.width : node.height);
    };
    document.edit(DiagramDocument::tr("align"), [&](Diagram& diagram) {
        int outermost = INT32_MIN;
        forEach(diagram, nodes, [&](Node& node) { outermost = std::max(outermost, reach(node)); });
        forEach(diagram, nodes,
                [&](Node& node) { (across ? node.at.x : node.at.y) += sign * (outermost - reach(node)); });
    });
}

void arrange(DiagramDocument& document) { document.edit(DiagramDocument::tr("layout"), fbd::arrange); }

std::optional<rewrite::Site> unsharedInstanceOf(const Node& block, DiagramDocument& document,
                                                const rewrite::Declarations& draft) {
    const auto state = document.state();
    if (block.instance.text.empty() || document.workspace().analysis() != state->analysis) return std::nullopt;
    for (const rewrite::Row& row : rewrite::rowsOf(draft.sources(), draft.pou())) {
        const rewrite::Site& site = row.front();
        if (site.block->section == ast::Section::Local && !site.declaration->initial &&
            equalsIgnoringCase(site.name->text, block.instance.text) &&
            isUsedOnlyBy(block, *state, draft.inProject(site.name->span)))
            return site;
    }
    return std::nullopt;
}

void remove(DiagramDocument& document, const Nodes& nodes) {
    document.editAndDeclare(DiagramDocument::tr("delete"), [&](Diagram& diagram, rewrite::Declarations& draft) {
        rewrite::Edits unused;
        forEach(diagram, nodes, [&](Node& node) {
            if (const auto site = unsharedInstanceOf(node, document, draft))
                unused.push_back(rewrite::removeVariable(draft.sources(), *site));
        });
        draft.apply(unused);
        diagram.remove(nodes);
    });
}

void connect(DiagramDocument& document, const PinRef& output, const PinRef& input) {
    document.edit(DiagramDocument::tr("wire"), [&](Diagram& diagram) {
        if (input.in(diagram) && output.in(diagram))
            input.in(diagram)->sources = {{output.node, output.in(diagram)->name}};
    });
}

void disconnect(DiagramDocument& document, const PinRef& pin) {
    document.edit(DiagramDocument::tr("removal of a wire"), [&](Diagram& diagram) {
        fbd::Pin* end = pin.in(diagram);
        if (end && pin.output)
            dropWires(diagram, [from = fbd::Feed{pin.node, end->name}](const fbd::Feed& feed) { return feed == from; });
        if (end) end->sources.clear();
    });
}

void changePin(DiagramDocument& document, const PinRef& pin, const std::function<void(fbd::Pin&)>& change) {
    document.edit(DiagramDocument::tr("change of a pin"), [&](Diagram& diagram) {
        if (fbd::Pin* found = pin.in(diagram)) change(*found);
    });
}

void changeBox(DiagramDocument& document, fbd::Id id, fbd::Kind kind) {
    reshape(document, DiagramDocument::tr("change of a box"), id, [&](Node& node) {
        node.kind = kind;
        node.inputs.resize(kind != fbd::Kind::Input);
        node.outputs.resize(kind != fbd::Kind::Output);
        fbd::resize(node);
    });
}

void changeInputCount(DiagramDocument& document, fbd::Id block, int change) {
    reshape(document, DiagramDocument::tr("change of inputs"), block,
            [&](Node& node) { assist::changeInputCount(node, change); });
}

void showEnablePins(DiagramDocument& document, fbd::Id block, bool shown) {
    reshape(document, DiagramDocument::tr("EN and ENO"), block, [&](Node& node) {
        // The other pins stay where they are, so that their wires stay straight.
        const int bottom = node.at.y + node.height;
        assist::showEnablePins(node, shown);
        node.at.y = bottom - node.height;
    });
}

void dropOutdatedWires(DiagramDocument& document) {
    const auto state = document.state();
    document.edit(DiagramDocument::tr("update of blocks"), [&](Diagram& diagram) {
        const sem::Model& model = state->analysis->model;
        forEach(diagram, state->outdated, [&](Node& block) {
            // Without its wires, a block gets exactly the pins of its type.
            Diagram alone{{block}};
            for (fbd::Pin& pin : alone.nodes[0].inputs) pin.sources.clear();
            assist::followInterfaces(alone, model);
            for (fbd::Pin& pin : block.inputs)
                if (!alone.nodes[0].input(pin.name)) pin.sources.clear();
            dropWires(diagram,
                      [&](const fbd::Feed& feed) { return feed.node == block.id && !alone.nodes[0].output(feed.pin); });
        });
        assist::followInterfaces(diagram, model);
    });
}

void setOrder(DiagramDocument& document, fbd::Id node, std::size_t place) {
    Nodes order = document.state()->order;
    if (std::erase(order, node) == 0) return;
    order.insert(order.begin() + std::ptrdiff_t(std::clamp<std::size_t>(place, 1, order.size() + 1) - 1), node);
    document.edit(DiagramDocument::tr("change of order"), [&](Diagram& diagram) { fbd::fixOrder(diagram, order); });
}

void orderByDataFlow(DiagramDocument& document) {
    document.edit(DiagramDocument::tr("change of order"), [](Diagram& diagram) { fbd::fixOrder(diagram, {}); });
}

}  // namespace bumpless::shaping
