#include <algorithm>
#include <map>

#include "compiler/formats/plcopen/diagram_xml.h"
#include "compiler/graphical/fbd/routing.h"

namespace bumpless::plcopen {
namespace {

using fbd::Kind;
using fbd::Node;
using fbd::Pin;

Element pointElement(std::string name, fbd::Point point) {
    return {std::move(name), {{"x", std::to_string(point.x)}, {"y", std::to_string(point.y)}}};
}

void writeModifiers(Element& element, const Pin& pin, const std::string& suffix) {
    if (pin.negated) element.set("negated" + suffix, "true");
    if (pin.edge != ast::Edge::None) element.set("edge" + suffix, pin.edge == ast::Edge::Rising ? "rising" : "falling");
    if (pin.latch != fbd::Latch::None) element.set("storage" + suffix, pin.latch == fbd::Latch::Set ? "set" : "reset");
}

void takeOver(Element& element, const Element& previous) {
    if (previous.name != element.name) return;
    for (const char* key : {"globalId", "hidden"})
        if (previous.attribute(key)) element.set(key, previous[key]);
    for (const Element& data : previous.child("addData").children)
        if (kindOf(data) != "stcode" && kindOf(data) != "fbdcalltype") attach(element, data);
    if (previous.child("documentation").exists()) element.add(previous.child("documentation"));
}

class DiagramWriter {
public:
    explicit DiagramWriter(const fbd::Diagram& diagram) {
        for (fbd::Wire& wire : fbd::routeAll(diagram)) routes_[{wire.reader, wire.input}].push_back(std::move(wire));
    }

    Element write(const Node& node, const Element& previous) {
        if (node.kind == Kind::Foreign) return previous;
        Element element{std::string(elementNameOf(node.kind)), {{"localId", std::to_string(node.id)}}};
        const std::string& text = node.text.text;
        if (node.kind <= Kind::Script) element.set("typeName", node.kind == Kind::Script ? "EXECUTE" : text);
        if (!node.instance.text.empty()) element.set("instanceName", node.instance.text);
        if (node.kind == Kind::Connector || node.kind == Kind::Continuation) element.set("name", text);
        if (node.kind == Kind::Label || node.kind == Kind::Jump) element.set("label", text);
        if (node.order != 0 && node.executes()) element.set("executionOrderId", std::to_string(node.order));
        element.set("width", std::to_string(node.width)).set("height", std::to_string(node.height));
        element.add(pointElement("position", node.at));
        node.kind <= Kind::Script ? writePins(element, node, previous) : writeEnds(element, node);
        if (node.kind >= Kind::Input && node.kind <= Kind::InOut) element.add(xml::withText("expression", text));
        if (node.kind == Kind::Comment) element.add(formatted("content", text));
        if (node.kind == Kind::Script) {
            attach(element, vendorData("fbdcalltype", xml::withText("CallType", "execute").set("xmlns", "")));
            attach(element, vendorData("stcode", xml::withText("STCode", text).set("xmlns", "")));
        } else if (const Element& call = dataOf(previous, "fbdcalltype"); call.exists() && node.kind == Kind::Block) {
            attach(element, vendorData("fbdcalltype", call));
        }
        takeOver(element, previous);
        return element;
    }

private:
    Element inputPoint(const Node& node, const Pin& pin) {
        Element point{"connectionPointIn", {}, {pointElement("relPosition", {0, pin.y})}};
        const auto& wires = routes_[{node.id, std::size_t(&pin - node.inputs.data())}];
        for (const fbd::Feed& feed : pin.sources) {
            Element& connection = point.add({"connection", {{"refLocalId", std::to_string(feed.node)}}});
            if (!feed.pin.empty()) connection.set("formalParameter", feed.pin);
            // Other editors draw a wire from these points, starting at the input.
            if (const auto wire = std::ranges::find(wires, feed, &fbd::Wire::source); wire != wires.end())
                for (auto corner = wire->route.rbegin(); corner != wire->route.rend(); ++corner)
                    connection.add(pointElement("position", *corner));
        }
        return point;
    }

    static Element outputPoint(const Node& node, const Pin& pin) {
        return {"connectionPointOut", {}, {pointElement("relPosition", {node.width, pin.y})}};
    }

    void writeEnds(Element& element, const Node& node) {
        const bool marked = node.kind <= Kind::InOut;
        for (const Pin& pin : node.inputs) {
            if (marked) writeModifiers(element, pin, node.kind == Kind::InOut ? "In" : "");
            element.add(inputPoint(node, pin));
        }
        for (const Pin& pin : node.outputs) {
            if (marked) writeModifiers(element, pin, node.kind == Kind::InOut ? "Out" : "");
            element.add(outputPoint(node, pin));
        }
    }

    void writePins(Element& element, const Node& node, const Element& previous) {
        for (const std::string_view name : {"inputVariables", "inOutVariables", "outputVariables"}) {
            Element& group = element.add({std::string(name)});
            const bool outputs = name == "outputVariables";
            for (const Pin& pin : outputs ? node.outputs : node.inputs) {
                if (pin.inOut != (name == "inOutVariables")) continue;
                Element& variable = group.add({"variable", {{"formalParameter", pin.name}}});
                writeModifiers(variable, pin, "");
                if (!outputs) variable.add(inputPoint(node, pin));
                if (outputs || pin.inOut) variable.add(outputPoint(node, *node.output(pin.name)));
                for (const Element& before : previous.child(name).children)
                    if (before["formalParameter"] == pin.name) takeOver(variable, before);
            }
        }
    }

    std::map<std::pair<fbd::Id, std::size_t>, std::vector<fbd::Wire>> routes_;
};

}  // namespace

Element writeDiagram(const fbd::Diagram& diagram, const Element& previous) {
    std::unordered_map<std::string, const Element*> before;
    for (const Element& element : previous.children) before.emplace(element["localId"], &element);
    Element body{"FBD"};
    for (const Element* comment : previous.all(Element::kComment)) body.add(*comment);
    DiagramWriter writer(diagram);
    const Element none;
    for (const Node& node : diagram.nodes) {
        const auto found = before.find(std::to_string(node.id));
        if (Element element = writer.write(node, found == before.end() ? none : *found->second); element.exists())
            body.add(std::move(element));
    }
    return body;
}

}  // namespace bumpless::plcopen
