#include "editors/diagram/canvas/diagram_scene.h"

#include "compiler/graphical/fbd/lower.h"
#include "resources/translations/translated.h"

namespace bumpless {
namespace {

using fbd::Kind;

QRectF frameOf(const fbd::Node& node) { return {toScene(node.at), QSizeF(node.width, node.height)}; }

QString tipFor(const fbd::Node& node, const DiagramState& state) {
    QString tip;
    for (const Diagnostic& problem : state.problems)
        if (node.span.holds(problem.span))
            tip += "<p>" + (translated(problem.message) + ". " + translated(problem.help)).toHtmlEscaped() + "</p>";
    return tip;
}

}  // namespace

DiagramScene::DiagramScene(const LiveValues* live, QObject* parent) : QGraphicsScene(parent), live_(live) {
    // Keeping an index up to date costs more than it saves, because all items are made anew after each edit.
    setItemIndexMethod(NoIndex);
}

void DiagramScene::show(std::shared_ptr<const DiagramState> state) {
    clear();
    nodes_.clear();
    wires_.clear();
    names_.clear();
    roles_.clear();
    content_ = {};
    state_ = std::move(state);
    wiring_.emplace(state_->diagram);
    for (const fbd::Node& each : state_->diagram.nodes) {
        if (each.kind == Kind::Foreign && each.inputs.empty() && each.outputs.empty()) continue;
        auto* item = nodes_[each.id] = new NodeItem(*this, each);
        if (const QString tip = tipFor(each, *state_); !tip.isEmpty()) item->setToolTip(tip);
        addItem(item);
        content_ |= frameOf(each).adjusted(-10, -18, 24, 8);
    }
    addWires();
    addItem(values_ = new ValueLayer(*this));
    constexpr qreal kRoom = 2000;
    setSceneRect(sceneRect() | content_.adjusted(-kRoom, -kRoom, kRoom, kRoom));
    select(selection_);
}

void DiagramScene::addWires() {
    std::map<fbd::Point, std::vector<const fbd::Route*>> bySource;
    for (const fbd::Wire& wire : state_->wires) {
        const fbd::Node* origin = wiring_->origin(wire.source).node;
        auto* item = wires_.emplace_back(
            new WireItem(*this, wire, origin && fbd::readsPreviousScan(state_->ranks, *node(wire.reader), *origin)));
        auto& siblings = bySource[wire.route.front()];
        for (const fbd::Route* other : siblings) item->addJunction(fbd::junctionOf(wire.route, *other));
        siblings.push_back(&wire.route);
        addItem(item);
        content_ |= item->boundingRect();
    }
}

FreeSpace DiagramScene::freeSpace() const {
    FreeSpace space;
    for (const WireItem* item : wires_)
        for (const QRectF& area : item->inkedAreas()) space.take(area);
    for (const auto& [id, item] : nodes_)
        if (item->node().kind != Kind::Comment)
            for (const QRectF& area : item->inkedAreas()) space.take(area);
    // A comment that lies under the logic is its frame, and has room for its values.
    for (const fbd::Node& each : state_->diagram.nodes)
        if (each.kind == Kind::Comment && space.isFree(frameOf(each))) space.take(frameOf(each));
    return space;
}

void DiagramScene::select(Selection selection) {
    std::erase_if(selection.nodes, [this](fbd::Id id) { return !nodes_.contains(id); });
    for (std::optional<PinRef>* pin : {&selection.pin, &selection.wire})
        if (*pin && !(*pin)->in(state_->diagram)) pin->reset();
    selection_ = std::move(selection);
    update();
    Q_EMIT selected();
}

const fbd::Node* DiagramScene::node(fbd::Id id) const {
    const auto found = nodes_.find(id);
    return found == nodes_.end() ? nullptr : &found->second->node();
}

const fbd::Node* DiagramScene::selectedNode() const {
    return selection_.pin                 ? node(selection_.pin->node)
           : selection_.nodes.size() == 1 ? node(*selection_.nodes.begin())
                                          : nullptr;
}

std::vector<const fbd::Node*> DiagramScene::nodesIn(QRectF area) const {
    std::vector<const fbd::Node*> found;
    for (const fbd::Node& each : state_->diagram.nodes)
        if (frameOf(each).intersects(area) && nodes_.contains(each.id)) found.push_back(&each);
    return found;
}

const fbd::Node* DiagramScene::nodeAt(QPointF point) const {
    const fbd::Node* top = nullptr;
    for (const fbd::Node* each : nodesIn({point, QSizeF(0.1, 0.1)}))
        if (!top || each->kind != Kind::Comment) top = each;
    return top;
}

QPointF DiagramScene::pointOf(const PinRef& pin) const {
    const fbd::Node& owner = *node(pin.node);
    return toScene(owner.pointOf((pin.output ? owner.outputs : owner.inputs)[pin.index], pin.output));
}

std::optional<PinRef> DiagramScene::pinAt(QPointF point, qreal reach) const {
    std::optional<PinRef> nearest;
    for (const fbd::Node* each : nodesIn(QRectF(point, point).adjusted(-reach, -reach, reach, reach))) {
        for (const bool output : {false, true}) {
            for (PinRef pin{each->id, output, 0}; pin.index < (output ? each->outputs : each->inputs).size();
                 ++pin.index) {
                const qreal distance = QLineF(pointOf(pin), point).length();
                if (distance > reach) continue;
                reach = distance;
                nearest = pin;
            }
        }
    }
    return nearest;
}

std::optional<PinRef> DiagramScene::wireAt(QPointF point, qreal reach) const {
    for (const WireItem* item : wires_)
        if (item->passesNear(point, reach)) return PinRef{item->wire().reader, false, item->wire().input};
    return std::nullopt;
}

void DiagramScene::previewMove(fbd::Point by) {
    const auto moved = [&](fbd::Id id, fbd::Point point) {
        return isSelected(id) ? fbd::Point{point.x + by.x, point.y + by.y} : point;
    };
    values_->setVisible(by == fbd::Point{});
    for (const fbd::Id id : selection_.nodes) nodes_.at(id)->setPos(toScene(moved(id, node(id)->at)));
    fbd::Router router(state_->diagram, [&](const fbd::Node& each) { return moved(each.id, each.at); });
    for (WireItem* item : wires_) {
        const fbd::Wire& wire = item->wire();
        const int ends = int(isSelected(wire.source.node)) + int(isSelected(wire.reader));
        fbd::Route route = wire.route;
        for (fbd::Point& corner : route) corner = moved(wire.reader, corner);
        if (ends == 1) route = router.route(moved(wire.source.node, wire.route.front()), route.back());
        if (ends > 0) item->setRoute(route);
    }
}

void DiagramScene::setInstance(std::optional<assist::Instance> instance) {
    instance_ = std::move(instance);
    names_.clear();
    roles_.clear();
    // The instance's core decides which boxes have a badge.
    delete values_;
    addItem(values_ = new ValueLayer(*this));
    update();
}

fbd::Wiring::Source DiagramScene::sourceOf(const fbd::Feed& feed) const {
    fbd::Wiring::Source source = wiring_->origin(feed);
    for (std::size_t hops = 0; source.node && source.pin->inOut; ++hops) {
        const auto& before = source.node->input(source.pin->name)->sources;
        source = before.empty() || hops > nodes_.size() ? fbd::Wiring::Source{} : wiring_->origin(before.front());
    }
    return source;
}

assist::LiveName DiagramScene::findName(const fbd::Node& owner, const PinRef& pin) const {
    const auto live = [&](const std::string& path) {
        return assist::liveName(state_->analysis->model, *state_->pou, *instance_, path);
    };
    const fbd::Pin& own = (pin.output ? owner.outputs : owner.inputs)[pin.index];
    if (owner.kind == Kind::Output || owner.kind == Kind::InOut) return live(owner.text.text);
    if (!pin.output && !own.inOut && own.name != "EN" && !owner.instance.text.empty())
        return live(owner.instance.text + "." + own.name);
    if (!pin.output && own.sources.empty()) return {};
    const auto [source, output] = sourceOf(pin.output ? fbd::Feed{owner.id, own.name} : own.sources.front());
    if (!source) return {};
    const assist::LiveName name = live(fbd::valueName(*source, *output, state_->sheet.name));
    return name.text.empty() ? live(fbd::wireName(*source, *output, state_->sheet.name)) : name;
}

const assist::LiveName& DiagramScene::nameAt(const fbd::Node& owner, const PinRef& pin) const {
    const auto [known, added] = names_.try_emplace(pin);
    return added && instance_ && state_->pou ? known->second = findName(owner, pin) : known->second;
}

LiveValues::Value DiagramScene::valueAt(const fbd::Node& owner, const PinRef& pin) const {
    return live_->value(QString::fromStdString(nameAt(owner, pin).text));
}

bool DiagramScene::carriesTrue(const fbd::Wire& wire) const {
    const auto [source, pin] = wiring_->origin(wire.source);
    if (!source || pin->edge != ast::Edge::None) return false;
    QString value = valueAt(*source, {source->id, true, std::size_t(pin - source->outputs.data())}).text;
    if (value.isEmpty() && source->kind == Kind::Input) value = QString::fromStdString(source->text.text).toUpper();
    return value == (pin->negated ? "FALSE" : "TRUE");
}

QString DiagramScene::sharedRoleOf(const fbd::Node& box) const {
    if (box.kind < Kind::Input || box.kind > Kind::InOut || !state_->pou || state_->analysis->model.shared.empty())
        return {};
    const auto [known, added] = roles_.try_emplace(box.text.text);
    if (added)
        known->second = assist::sharedRoleOf(state_->analysis->model, *state_->pou, box.text.text,
                                             instance_ ? instance_->core : "");
    return known->second == sem::SharedRole::None ? "" : known->second == sem::SharedRole::Read ? "READ" : "WRITE";
}

}  // namespace bumpless
