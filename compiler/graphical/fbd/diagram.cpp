#include "compiler/graphical/fbd/diagram.h"

#include <algorithm>

#include "compiler/graphical/fbd/geometry.h"
#include "compiler/syntax/literal.h"

namespace bumpless::fbd {
namespace {

const Pin* named(const std::vector<Pin>& pins, std::string_view name) {
    const auto found = std::ranges::find_if(pins, [&](const Pin& pin) { return equalsIgnoringCase(pin.name, name); });
    return found == pins.end() ? nullptr : &*found;
}

}  // namespace

const Pin* Node::output(std::string_view name) const { return named(outputs, name); }
const Pin* Node::input(std::string_view name) const { return named(inputs, name); }

bool Node::executes() const {
    return kind <= Kind::Script || kind == Kind::Output || kind == Kind::InOut ||
           (kind >= Kind::Label && kind <= Kind::Return);
}

bool Node::isResult(const Pin& pin) const {
    if (kind != Kind::Block || !instance.text.empty()) return false;
    const auto first = std::ranges::find_if(outputs, [](const Pin& p) { return !p.inOut && p.name != "ENO"; });
    return first != outputs.end() && &*first == &pin && (equalsIgnoringCase(pin.name, "OUT") || pin.name == "Out1");
}

Node* Diagram::find(Id id) {
    const auto found = std::ranges::find(nodes, id, &Node::id);
    return found == nodes.end() ? nullptr : &*found;
}

const Node* Diagram::find(Id id) const { return const_cast<Diagram*>(this)->find(id); }

Node& Diagram::add(Node node) {
    node.id = nodes.empty() ? 1 : std::ranges::max_element(nodes, {}, &Node::id)->id + 1;
    return nodes.emplace_back(std::move(node));
}

void Diagram::remove(const std::vector<Id>& ids) {
    const auto goes = [&](Id id) { return std::ranges::find(ids, id) != ids.end(); };
    std::erase_if(nodes, [&](const Node& node) { return goes(node.id); });
    for (Node& node : nodes)
        for (Pin& pin : node.inputs) std::erase_if(pin.sources, [&](const Feed& feed) { return goes(feed.node); });
}

Node makeNode(Kind kind, std::string text, Point at) {
    Node node{0, kind, {std::move(text), {}}, {}, at};
    using enum Kind;
    node.inputs.resize(kind == Script || kind == Output || kind == InOut || kind == Connector || kind == Jump ||
                       kind == Return);
    node.outputs.resize(kind == Script || kind == Input || kind == InOut || kind == Continuation);
    if (kind == Script) {
        node.inputs[0].name = "EN";
        node.outputs[0].name = "ENO";
    }
    resize(node);
    return node;
}

Wiring::Wiring(const Diagram& diagram) {
    for (const Node& node : diagram.nodes) {
        nodes_.emplace(node.id, &node);
        if (node.kind == Kind::Connector) connectors_.emplace(upperCase(node.text.text), &node);
    }
}

Wiring::Source Wiring::direct(const Feed& feed) const {
    const auto found = nodes_.find(feed.node);
    const Pin* pin = found == nodes_.end() ? nullptr : found->second->output(feed.pin);
    return pin ? Source{found->second, pin} : Source{};
}

Wiring::Source Wiring::origin(const Feed& feed) const {
    Source source = direct(feed);
    for (std::size_t hops = 0; source.node && source.node->kind == Kind::Continuation; ++hops) {
        const auto connector = connectors_.find(upperCase(source.node->text.text));
        if (connector == connectors_.end() || hops > connectors_.size()) return {};
        const std::vector<Feed>& before = connector->second->inputs.front().sources;
        source = before.empty() ? Source{} : direct(before.front());
    }
    return source;
}

}  // namespace bumpless::fbd
