#include "editors/diagram/fbd/value_layer.h"

#include <QPainter>
#include <QStyleOptionGraphicsItem>

#include "editors/diagram/canvas/diagram_scene.h"

namespace bumpless {
namespace {

constexpr int kValuePixels = 10;
constexpr qreal kValueHeight = kValuePixels + 2, kFarthestValue = 600;

Tag tagOf(const LiveValues::Value& value) {
    using enum Theme::Role;
    constexpr qsizetype kLongestString = 18;
    const bool isLong = value.text.size() > kLongestString && (value.text[0] == '\'' || value.text[0] == '"');
    const QString text = (value.forced ? "F " : "") + (isLong ? value.text.left(kLongestString - 1) + "…" : value.text);
    Tag tag = value.text == "TRUE" ? Tag({}, false, text, kValuePixels, Base, value.forced ? Forced : Secondary)
                                   : Tag({}, false, text, kValuePixels, value.forced ? Forced : Text, Surface);
    tag.struckOut = value.stale;
    return tag;
}

}  // namespace

ValueLayer::ValueLayer(const DiagramScene& scene)
    : scene_(scene),
      bounds_(scene.content().adjusted(-kFarthestValue, -kFarthestValue, kFarthestValue, kFarthestValue)) {
    setZValue(-1.5);  // above comments, and below wires
    setFlag(ItemUsesExtendedStyleOption);
}

std::vector<ValueLayer::Slot> ValueLayer::slotsOf(const fbd::Node& node) const {
    using fbd::Kind;
    const qreal badge = scene_.sharedRoleOf(node).isEmpty() ? 0 : 33, middle = node.height / 2.0, right = node.width;
    std::vector<Slot> all;
    if (node.kind == Kind::Input) all.push_back({{node.id, true, 0}, {-3 - badge, middle}, true, {0, middle}});
    if (node.kind == Kind::Output)
        all.push_back({{node.id, false, 0}, {right + 24 + badge, middle}, false, {right, middle}});
    if (node.kind == Kind::InOut)
        all.push_back({{node.id, true, 0}, {0, node.height + 7.0}, false, {right / 2, middle * 2}});
    for (std::size_t i = 0; node.kind <= Kind::Script && i < node.outputs.size(); ++i) {
        const qreal y = node.outputs[i].y;
        all.push_back({{node.id, true, i}, {right + 3, y - 8}, false, {right + 3, y}});
    }
    for (std::size_t i = 0; node.kind == Kind::Block && i < node.inputs.size(); ++i) {
        const qreal y = node.inputs[i].y;
        if (node.inputs[i].sources.empty()) all.push_back({{node.id, false, i}, {-8, y}, true, {-4, y}});
    }
    for (Slot& slot : all) {
        slot.anchor += toScene(node.at);
        slot.origin += toScene(node.at);
    }
    return all;
}

QString ValueLayer::captionOf(const PinRef& pin) const {
    const fbd::Node& node = *scene_.node(pin.node);
    const std::string& owner = node.kind == fbd::Kind::Script ? "ST"
                               : node.instance.text.empty()   ? node.text.text
                                                              : node.instance.text;
    const std::string& name = (pin.output ? node.outputs : node.inputs)[pin.index].name;
    constexpr qsizetype kLongest = 24;
    return QString::fromStdString(name.empty() ? owner : owner + "." + name).right(kLongest) + " ";
}

std::optional<QRectF> ValueLayer::placeAtPin(const Slot& slot, qreal width) const {
    const bool liesOnWire = slot.pin.output && scene_.node(slot.pin.node)->kind <= fbd::Kind::Script;
    // Any other must be clearly nearer to its own node than to the next.
    const qreal beyond = liesOnWire ? 0 : 14;
    for (const qreal slide : {0, 6, 12}) {
        const QRectF box(slot.anchor + QPointF(slot.leftwards ? -width - slide : slide, -kValueHeight / 2),
                         QSizeF(width, kValueHeight));
        if (space_->isFree(slot.leftwards ? box.adjusted(-beyond, 0, 0, 0) : box.adjusted(0, 0, beyond, 0))) return box;
    }
    return std::nullopt;
}

void ValueLayer::findPlaces(const std::vector<std::pair<Slot, qreal>>& wanted) {
    if (wanted.empty()) return;
    if (!space_) space_ = scene_.freeSpace();
    const auto padded = [](const QRectF& box) { return box.adjusted(-2, -1, 2, 1); };
    for (const auto& [slot, width] : wanted)
        if (const Place old = std::exchange(places_[slot.pin], {width}); old.box) space_->giveBack(padded(*old.box));
    // Those that can stay at their pins come first, so that no other takes their room.
    for (const auto& [slot, width] : wanted)
        if (const auto box = places_[slot.pin].box = placeAtPin(slot, width)) space_->take(padded(*box));
    for (const auto& [slot, width] : wanted) {
        Place& place = places_[slot.pin];
        if (place.box) continue;
        place.caption = captionOf(slot.pin);
        const qreal whole = width + Tag::widthFor(place.caption, kValuePixels);
        place.box = space_->nearestTo(
            {slot.anchor - QPointF(slot.leftwards ? whole : 0, kValueHeight / 2), QSizeF(whole, kValueHeight)});
        if (place.box) space_->take(padded(*place.box));
    }
}

std::vector<ValueLayer::Label> ValueLayer::labelsIn(const QRectF& area) {
    std::vector<std::pair<Slot, Tag>> values;
    std::vector<std::pair<Slot, qreal>> outgrown;
    for (const fbd::Node* node :
         scene_.nodesIn(area.adjusted(-kFarthestValue, -kFarthestValue, kFarthestValue, kFarthestValue))) {
        for (const Slot& slot : slotsOf(*node)) {
            const LiveValues::Value value = scene_.valueAt(*node, slot.pin);
            if (value.text.isEmpty()) continue;
            const Tag& tag = values.emplace_back(slot, tagOf(value)).second;
            if (tag.box.width() > places_[slot.pin].width)
                outgrown.emplace_back(slot, std::max(tag.box.width(), Tag::widthFor("FALSE", kValuePixels)));
        }
    }
    findPlaces(outgrown);
    std::vector<Label> labels;
    for (auto& [slot, tag] : values) {
        const Place& place = places_[slot.pin];
        if (!place.box) continue;
        tag.box = *place.box;
        tag.text.prepend(place.caption);
        const QPointF nearest(std::clamp(slot.origin.x(), tag.box.left() + 3, tag.box.right() - 3),
                              std::clamp(slot.origin.y(), tag.box.top(), tag.box.bottom()));
        labels.push_back(
            {slot.pin, tag, !place.caption.isEmpty() ? std::optional(QLineF(slot.origin, nearest)) : std::nullopt});
    }
    return labels;
}

void ValueLayer::paint(QPainter* painter, const QStyleOptionGraphicsItem* option, QWidget*) {
    if (!scene_.isLive() || !isLegible(*painter)) return;
    const std::vector<Label> labels = labelsIn(option->exposedRect);
    painter->setPen(QPen(Theme::color(Theme::Role::Secondary), 0.8, Qt::DotLine));
    for (const Label& label : labels)
        if (label.leader) painter->drawLine(*label.leader);
    for (const Label& label : labels)
        if (label.tag.box.intersects(option->exposedRect)) label.tag.paint(*painter);
}

}  // namespace bumpless
