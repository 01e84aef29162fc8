#include <algorithm>
#include <charconv>
#include <cmath>
#include <set>

#include "compiler/formats/plcopen/diagram_xml.h"
#include "compiler/graphical/fbd/arrange.h"
#include "compiler/graphical/fbd/geometry.h"
#include "compiler/syntax/literal.h"

namespace bumpless::plcopen {
namespace {

using fbd::Kind;
using fbd::Node;
using fbd::Pin;

constexpr double kFarthest = 1e6, kLargest = 20'000;

int lengthOf(const Element& element, std::string_view key, double limit = kLargest) {
    const std::string& text = element[key];
    double value = 0;
    std::from_chars(text.data(), text.data() + text.size(), value);
    return std::isnan(value) ? 0 : int(std::lround(std::clamp(value, -limit, limit)));
}

std::uint64_t numberOf(const Element& element, const std::string& key, bool required) {
    const std::string& text = element[key];
    std::uint64_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if ((required || !text.empty()) && (error != std::errc() || end != text.data() + text.size()))
        throw xml::Malformed(element.tag, msg("<%1> needs a whole number as its %2", element.name, key));
    return value;
}

void readModifiers(Pin& pin, const Element& element, const std::string& suffix) {
    pin.negated = element["negated" + suffix] == "true" || element["negated" + suffix] == "1";
    const std::string &edge = element["edge" + suffix], &storage = element["storage" + suffix];
    pin.edge = edge == "rising" ? ast::Edge::Rising : edge == "falling" ? ast::Edge::Falling : ast::Edge::None;
    pin.latch = storage == "set" ? fbd::Latch::Set : storage == "reset" ? fbd::Latch::Reset : fbd::Latch::None;
}

class DiagramReader {
public:
    fbd::Diagram run(const Element& body) {
        std::set<fbd::Id> ids;
        for (const Element& element : body.children) {
            if (!element.attribute("localId") && (!element.exists() || element.name == Element::kComment)) continue;
            const fbd::Id id = numberOf(element, "localId", true);
            if (!ids.insert(id).second)
                throw xml::Malformed(element.tag, msg("localId %1 is used twice", element["localId"]));
            lastId_ = std::max(lastId_, id);
        }
        for (const Element& element : body.children)
            if (element.attribute("localId")) read(element);
        diagram_.remove(blanks_);
        if (!fbd::lacksPositions(diagram_)) placeBoxesAtPins();
        resolveFeeds();
        return std::move(diagram_);
    }

private:
    struct Attached {
        fbd::Id box, owner;
        int y;
    };

    static Kind kindOfElement(const Element& element) {
        if (element.name == "block" && dataOf(element, "stcode").exists()) return Kind::Script;
        for (int kind = 0; kind < int(Kind::Foreign); ++kind)
            if (elementNameOf(Kind(kind)) == element.name) return Kind(kind);
        return Kind::Foreign;
    }

    static Fragment textOf(const Element& element, Kind kind) {
        switch (kind) {
        case Kind::Block: return element.located("typeName");
        case Kind::Script: return dataOf(element, "stcode").content();
        case Kind::Connector:
        case Kind::Continuation: return element.located("name");
        case Kind::Label:
        case Kind::Jump: return element.located("label");
        case Kind::Comment: return element.child("content").content();
        case Kind::Foreign: return {"<" + element.name + ">", {}};
        default: return element.child("expression").content();
        }
    }

    Node boxAtPin(Kind kind, const Element& expression, const Node& owner, const Pin& pin) {
        Node box = fbd::makeNode(kind, "", owner.at);
        box.id = ++lastId_;
        box.text = expression.content();
        box.span = (kind == Kind::Input ? box.outputs : box.inputs)[0].span = expression.span;
        box.order = kind == Kind::Output ? owner.order : 0;
        fbd::resize(box);
        attached_.push_back({box.id, owner.id, pin.y});
        return box;
    }

    void readInput(Pin& pin, const Element& holder, const Node& node) {
        const Element& point = holder.child("connectionPointIn");
        pin.y = lengthOf(point.child("relPosition"), "y");
        for (const Element* wire : point.all("connection")) {
            const xml::Attribute* name = wire->attribute("formalParameter");
            pin.sources.push_back(
                {numberOf(*wire, "refLocalId", true), name ? name->value : "", name ? name->span : Span{}});
        }
        if (!point.child("expression").content().text.empty())
            pin.sources.push_back(
                {diagram_.nodes.emplace_back(boxAtPin(Kind::Input, point.child("expression"), node, pin)).id});
    }

    void readOutput(Pin& pin, const Element& holder, const Node& node, std::vector<Node>& following) {
        const Element& point = holder.child("connectionPointOut");
        pin.y = lengthOf(point.child("relPosition"), "y");
        if (!point.child("expression").content().text.empty())
            following.emplace_back(boxAtPin(Kind::Output, point.child("expression"), node, pin)).inputs[0].sources = {
                {node.id, pin.name}};
    }

    void readPins(Node& node, const Element& element, std::vector<Node>& following) {
        node.inputs.clear();
        node.outputs.clear();
        for (const std::string_view group : {"inputVariables", "outputVariables", "inOutVariables"}) {
            for (const Element* variable : element.child(group).all("variable")) {
                Pin pin{(*variable)["formalParameter"]};
                if (equalsIgnoringCase(pin.name, "EN") || equalsIgnoringCase(pin.name, "ENO"))
                    pin.name = upperCase(pin.name);
                pin.span = pin.name.empty() ? variable->tag : variable->attribute("formalParameter")->span;
                pin.inOut = group == "inOutVariables";
                if (!pin.inOut) readModifiers(pin, *variable, "");
                if (group != "outputVariables") readInput(node.inputs.emplace_back(pin), *variable, node);
                if (group != "inputVariables") readOutput(node.outputs.emplace_back(pin), *variable, node, following);
            }
        }
    }

    void read(const Element& element) {
        const Kind kind = kindOfElement(element);
        const Element& position = element.child("position");
        Node node = fbd::makeNode(kind, "", {lengthOf(position, "x", kFarthest), lengthOf(position, "y", kFarthest)});
        node.id = numberOf(element, "localId", true);
        node.text = textOf(element, kind);
        node.instance =
            element.located(dataOf(element, "fbdcalltype").text.text == "program" ? "typeName" : "instanceName");
        node.width = lengthOf(element, "width");
        node.height = lengthOf(element, "height");
        node.order = numberOf(element, "executionOrderId", false);
        node.span = element.span;
        std::vector<Node> following;
        if (kind <= Kind::Script || kind == Kind::Foreign) {
            readPins(node, element, following);
        } else {
            for (Pin& pin : node.inputs) {
                pin.span = element.tag;
                readModifiers(pin, element, kind == Kind::InOut ? "In" : "");
                readInput(pin, element, node);
            }
            for (Pin& pin : node.outputs) {
                pin.span = element.tag;
                readModifiers(pin, element, kind == Kind::InOut ? "Out" : "");
                readOutput(pin, element, node, following);
            }
        }
        // CODESYS shows an open pin as a box without text.
        if ((kind == Kind::Input || kind == Kind::Output) && node.text.text.empty()) blanks_.push_back(node.id);
        fbd::ensureRoom(node);
        diagram_.nodes.push_back(std::move(node));
        std::ranges::move(following, std::back_inserter(diagram_.nodes));
    }

    void placeBoxesAtPins() {
        for (const auto& [id, ownerId, y] : attached_) {
            Node& box = *diagram_.find(id);
            const Node* owner = diagram_.find(ownerId);
            if (!owner) continue;
            box.at.x += box.kind == Kind::Input ? -box.width - 2 * fbd::kGrid : owner->width + 2 * fbd::kGrid;
            box.at.y += y - box.height / 2;
        }
    }

    /// Tools spell a pin's name in any letter case, or leave it out, and call a function's value what they like.
    void resolveFeeds() {
        std::unordered_map<fbd::Id, Node*> nodes;
        for (Node& node : diagram_.nodes) nodes.emplace(node.id, &node);
        const auto nameFor = [](const Node& node, const std::string& name) {
            const bool isValue = node.kind == Kind::Block && node.instance.text.empty() &&
                                 (name.empty() || equalsIgnoringCase(name, node.text.text));
            return isValue ? "OUT" : name;
        };
        for (Node& node : diagram_.nodes)
            for (Pin& pin : node.outputs) pin.name = nameFor(node, pin.name);
        for (Node& node : diagram_.nodes) {
            for (Pin& pin : node.inputs) {
                for (fbd::Feed& feed : pin.sources) {
                    const auto source = nodes.find(feed.node);
                    if (source == nodes.end() || source->second->outputs.empty()) continue;
                    const Node& from = *source->second;
                    if (const Pin* output = from.output(nameFor(from, feed.pin)))
                        feed.pin = output->name;
                    else if (feed.pin.empty() || from.kind > Kind::Script)
                        feed = {from.id, from.outputs[from.outputs.size() > 1 && from.outputs[0].name == "ENO"].name};
                }
            }
        }
    }

    fbd::Diagram diagram_;
    fbd::Id lastId_ = 0;
    std::vector<fbd::Id> blanks_;
    std::vector<Attached> attached_;
};

}  // namespace

std::string_view elementNameOf(Kind kind) {
    constexpr std::string_view kNames[] = {"block",         "block",     "inVariable",   "outVariable",
                                           "inOutVariable", "connector", "continuation", "label",
                                           "jump",          "return",    "comment",      "vendorElement"};
    return kNames[int(kind)];
}

fbd::Diagram readDiagram(const Element& body) { return DiagramReader().run(body); }

}  // namespace bumpless::plcopen
