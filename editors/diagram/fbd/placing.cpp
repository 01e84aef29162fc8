#include "editors/diagram/fbd/placing.h"

#include <QRegularExpression>

#include "compiler/formats/plcopen/diagram_xml.h"
#include "compiler/syntax/literal.h"
#include "compiler/tooling/assist/blocks.h"
#include "compiler/tooling/assist/scope.h"
#include "compiler/tooling/rewrite/variables.h"
#include "editors/diagram/canvas/free_space.h"
#include "editors/diagram/fbd/shaping.h"

namespace bumpless::placing {
namespace {

using fbd::Kind;
using fbd::Node;
using rewrite::Field;

constexpr int kWireRoom = 40;

/// From the text as it stands, which an analysis may not have seen yet. Empty if there is no such variable.
std::string declaredType(const rewrite::Declarations& draft, const std::string& name) {
    for (const ast::Pou* scope : {draft.pou(), static_cast<const ast::Pou*>(nullptr)})
        for (const rewrite::Row& row : rewrite::rowsOf(draft.sources(), scope))
            if (equalsIgnoringCase(row.front().name->text, name))
                return rewrite::fieldOf(draft.sources(), row.front(), Field::Type);
    return {};
}

std::string declareInstance(rewrite::Declarations& draft, const std::string& type, std::string name = {}) {
    if (draft.pou() && draft.pou()->kind == ast::PouKind::Function)
        throw std::runtime_error(
            DiagramDocument::tr("A function has no memory, so it cannot hold a %1.").arg(type.c_str()).toStdString());
    if (name.empty()) name = rewrite::freeName(draft, type + "_");
    rewrite::addVariables(draft, "", {{{Field::Name, name}, {Field::Type, type}}});
    return name;
}

[[noreturn]] void refuseUnknown(const std::string& type) {
    throw std::runtime_error(
        DiagramDocument::tr("There is no block or function '%1'.").arg(type.c_str()).toStdString());
}

Node nodeFor(const Request& request, const DiagramState& state, rewrite::Declarations& draft) {
    const std::string text = request.text.trimmed().toStdString();
    const sem::Model& model = state.analysis->model;
    if (request.kind >= Kind::Connector && request.kind <= Kind::Jump) rewrite::requireName(text);
    if (request.kind && request.kind != Kind::Block) return fbd::makeNode(*request.kind, text, request.at);
    const std::string declared = declaredType(draft, text);
    const auto type = assist::findSignature(model, declared.empty() ? text : declared);
    if (type && !declared.empty() && type->kind == sem::PouKind::FunctionBlock)
        return assist::makeBlock(*type, text, request.at);
    // Inside a function, its name is its value.
    if (type && declared.empty() && !equalsIgnoringCase(text, state.sheet.pou)) {
        const bool needsInstance = type->kind == sem::PouKind::FunctionBlock;
        return assist::makeBlock(*type,
                                 needsInstance                         ? declareInstance(draft, type->name)
                                 : type->kind == sem::PouKind::Program ? type->name
                                                                       : "",
                                 request.at);
    }
    if (request.kind) refuseUnknown(text);
    return fbd::makeNode(request.wiredTo && request.wiredTo->output ? Kind::Output : Kind::Input, text, request.at);
}

/// Wires the first pin of the new node that fits, and brings that pin level with the other.
void attach(fbd::Diagram& diagram, Node& node, const PinRef& to, const DiagramState& state) {
    const assist::PinTypes types(state.analysis->model, state.pou, diagram, state.sheet.name);
    fbd::Pin* other = to.in(diagram);
    if (!other) return;
    const Node& owner = *diagram.find(to.node);
    Message reason;
    for (fbd::Pin& pin : to.output ? node.inputs : node.outputs) {
        reason = to.output ? types.refusal({&owner, other}, node, pin) : types.refusal({&node, &pin}, owner, *other);
        if (!reason.empty()) continue;
        (to.output ? pin : *other).sources = {to.output ? fbd::Feed{owner.id, other->name}
                                                        : fbd::Feed{node.id, pin.name}};
        const fbd::Point end = owner.pointOf(*other, to.output);
        // Between two blocks there are values, and bends of the wires.
        const int room = owner.kind == Kind::Block && node.kind == Kind::Block ? 3 * kWireRoom : kWireRoom;
        node.at.x = to.output ? std::max(node.at.x, end.x + room) : std::min(node.at.x, end.x - room) - node.width;
        node.at.y = (std::abs(node.at.y - end.y) <= fbd::kGrid ? end.y : node.at.y) - pin.y;
        return;
    }
    if (!reason.empty()) throw MessageError(reason);
}

/// Moves the diagram's last `count` nodes down, since two nodes on one spot would hide each other. Several stay
/// together, and keep their distance from the rest.
void makeWay(fbd::Diagram& diagram, std::ptrdiff_t count) {
    const auto added = diagram.nodes.end() - count;
    const auto areaOf = [](const Node& node) {
        const fbd::Box box = fbd::boundsOf(node);
        // A block's number stands out below it.
        return QRectF(QPointF(box.left, box.top), QPointF(box.right, box.bottom + (node.kind <= Kind::Script ? 6 : 0)));
    };
    FreeSpace space;
    QRectF wanted;
    for (auto node = diagram.nodes.begin(); node != diagram.nodes.end(); ++node) {
        if (node->kind >= Kind::Comment) continue;
        if (node < added) space.take(areaOf(*node));
        if (node >= added) wanted |= areaOf(*node);
    }
    if (count > 1) wanted.adjust(-2 * kWireRoom, -fbd::kPinPitch, 2 * kWireRoom, fbd::kPinPitch);
    int down = 0;
    while (!space.isFree(wanted.translated(0, down))) down += fbd::kGrid;
    for (auto node = added; node != diagram.nodes.end(); ++node) node->at.y += down;
}

/// The instance that the block has with its new type.
std::string instanceAfterChange(const Node& block, const assist::Signature& type,
                                const std::optional<rewrite::Site>& unshared, rewrite::Declarations& draft) {
    const std::string& name = block.instance.text;
    const bool needsOne = type.kind == sem::PouKind::FunctionBlock;
    // A name such as TON_1 would mislead on a TOF.
    if (unshared && (!needsOne || name.starts_with(block.text.text + "_"))) {
        draft.apply({rewrite::removeVariable(draft.sources(), *unshared)});
    } else if (needsOne) {
        for (const rewrite::Row& row : rewrite::rowsOf(draft.sources(), draft.pou())) {
            if (!equalsIgnoringCase(row.front().name->text, name) || row.front().block->section != ast::Section::Local)
                continue;
            draft.apply(rewrite::setField(draft.sources(), row.front(), Field::Type, type.name));
            return name;
        }
    }
    return needsOne ? declareInstance(draft, type.name) : type.kind == sem::PouKind::Program ? type.name : "";
}

}  // namespace

std::optional<fbd::Id> place(DiagramDocument& document, const Request& request) {
    const auto state = document.state();
    fbd::Id id = 0;
    const bool placed = document.editAndDeclare(DiagramDocument::tr("new block or box"),
                                                [&](fbd::Diagram& diagram, rewrite::Declarations& draft) {
                                                    Node& node = diagram.add(nodeFor(request, *state, draft));
                                                    id = node.id;
                                                    if (request.wiredTo)
                                                        attach(diagram, node, *request.wiredTo, *state);
                                                    makeWay(diagram, 1);
                                                });
    return placed ? std::optional(id) : std::nullopt;
}

std::optional<fbd::Id> changeType(DiagramDocument& document, fbd::Id id, const QString& entered) {
    const std::string name = entered.trimmed().toStdString();
    const auto change = [&](fbd::Diagram& diagram, rewrite::Declarations& draft) {
        const auto state = document.state();
        const auto type = assist::findSignature(state->analysis->model, name);
        if (!type) refuseUnknown(name);
        Node* block = diagram.find(id);
        if (!block || equalsIgnoringCase(block->text.text, type->name)) return;
        block->instance = {
            instanceAfterChange(*block, *type, shaping::unsharedInstanceOf(*block, document, draft), draft), {}};
        assist::changeType(diagram, *block, *type, state->analysis->model);
        id = block->id;
    };
    return document.editAndDeclare(DiagramDocument::tr("change of type"), change) ? std::optional(id) : std::nullopt;
}

const std::string& editableText(const Node& node) {
    return (node.kind == Kind::Block ? node.instance : node.text).text;
}

void setText(DiagramDocument& document, fbd::Id id, const QString& entered) {
    const std::string text = entered.trimmed().toStdString();
    document.editAndDeclare(DiagramDocument::tr("change of text"),
                            [&](fbd::Diagram& diagram, rewrite::Declarations& draft) {
                                Node* node = diagram.find(id);
                                if (!node) return;
                                if (node->kind >= Kind::Connector && node->kind <= Kind::Jump)
                                    rewrite::requireName(text);
                                const bool isPlainName = text.find_first_of(".[") == std::string::npos;
                                if (node->kind == Kind::Block && isPlainName && declaredType(draft, text).empty())
                                    declareInstance(draft, node->text.text, text);
                                (node->kind == Kind::Block ? node->instance : node->text) = {text, {}};
                                const int right = node->at.x + node->width;
                                fbd::resize(*node);
                                // The pin stays where its wire is.
                                if (node->inputs.empty() && !node->outputs.empty()) node->at.x = right - node->width;
                            });
}

std::optional<std::pair<QString, QString>> undeclaredIn(const DiagramState& state, fbd::Id id) {
    static const QRegularExpression kName("^[A-Za-z_]\\w*$");
    const Node* node = state.diagram.find(id);
    const auto isUnknown = [&](const Diagnostic& problem) {
        return problem.code == Code::UnknownName && node->span.holds(problem.span);
    };
    const sem::Model& model = state.analysis->model;
    if (!node || node->kind < Kind::Input || node->kind > Kind::InOut ||
        !QString(node->text.text.c_str()).contains(kName))
        return std::nullopt;
    const std::string& name = node->text.text;
    const auto isValue = [&](const sem::Type& type) {
        return std::ranges::any_of(type.enumerators, [&](auto& value) { return equalsIgnoringCase(value.name, name); });
    };
    const bool known = assist::findVariable(model, state.pou, name) ||
                       std::ranges::any_of(model.storage.types, isValue) || upperCase(name) == "TRUE" ||
                       upperCase(name) == "FALSE";
    if (known && std::ranges::none_of(state.problems, isUnknown)) return std::nullopt;
    const assist::PinTypes types(model, state.pou, state.diagram, state.sheet.name);
    const fbd::Wiring wiring(state.diagram);
    const sem::Type* type = nullptr;
    for (const fbd::Wire& wire : state.wires) {
        const Node& reader = *state.diagram.find(wire.reader);
        if (const auto source = wiring.origin(wire.source); wire.reader == id && source.node)
            type = types.ofOutput(*source.node, *source.pin);
        if (wire.source.node == id && !type) type = types.ofInput(reader, reader.inputs[wire.input]);
    }
    return {{name.c_str(), type ? type->name.c_str() : "BOOL"}};
}

bool declare(DiagramDocument& document, const QString& name, const QString& section, const QString& type) {
    return document.editAndDeclare(DiagramDocument::tr("new variable"),
                                   [&](fbd::Diagram&, rewrite::Declarations& draft) {
                                       if (!declaredType(draft, name.toStdString()).empty()) return;
                                       rewrite::addVariables(draft, "",
                                                             {{{Field::Name, name.toStdString()},
                                                               {Field::Section, section.toStdString()},
                                                               {Field::Type, type.toStdString()}}});
                                   });
}

QString copy(const fbd::Diagram& diagram, const std::vector<fbd::Id>& nodes) {
    fbd::Diagram part = diagram;
    std::vector<fbd::Id> others;
    for (const Node& node : diagram.nodes)
        if (std::ranges::count(nodes, node.id) == 0) others.push_back(node.id);
    part.remove(others);
    return QString::fromStdString(xml::write(plcopen::writeDiagram(part)));
}

std::vector<fbd::Id> paste(DiagramDocument& document, const QString& text, fbd::Point at) {
    std::vector<fbd::Id> added;
    const bool pasted = document.editAndDeclare(DiagramDocument::tr("paste"), [&](fbd::Diagram& diagram,
                                                                                  rewrite::Declarations& draft) {
        if (!text.startsWith("<FBD>"))
            throw std::runtime_error(DiagramDocument::tr("The clipboard holds no part of a diagram.").toStdString());
        fbd::Diagram part = plcopen::readDiagram(xml::read(text.toStdString()));
        fbd::Point corner{INT32_MAX, INT32_MAX};
        for (const Node& node : part.nodes) corner = {std::min(corner.x, node.at.x), std::min(corner.y, node.at.y)};
        std::unordered_map<fbd::Id, fbd::Id> ids;
        for (Node& node : part.nodes) {
            const std::string& instance = node.instance.text;
            const bool taken =
                std::ranges::any_of(diagram.nodes, [&](const Node& other) { return other.instance.text == instance; });
            const bool ownsName =
                !instance.empty() && instance != node.text.text && instance.find_first_of(".[") == std::string::npos;
            const std::string declared = ownsName ? declaredType(draft, instance) : "";
            if (ownsName && (taken || !equalsIgnoringCase(declared, node.text.text)))
                node.instance = {declareInstance(draft, node.text.text, declared.empty() && !taken ? instance : ""),
                                 {}};
            node.at = {node.at.x + fbd::snap(at.x - corner.x), node.at.y + fbd::snap(at.y - corner.y)};
            node.order = 0;
            added.push_back(ids[node.id] = diagram.add(node).id);
        }
        for (auto node = diagram.nodes.end() - std::ssize(added); node != diagram.nodes.end(); ++node)
            for (fbd::Pin& pin : node->inputs)
                for (fbd::Feed& feed : pin.sources) feed.node = ids[feed.node];
        makeWay(diagram, std::ssize(added));
    });
    return pasted ? added : std::vector<fbd::Id>();
}

}  // namespace bumpless::placing
