#pragma once

#include <map>

#include "editors/diagram/canvas/free_space.h"
#include "editors/diagram/fbd/items.h"

namespace bumpless {

/// The live values of a diagram. Each has a place where it touches no node, no wire and no other value, and keeps it
/// until its text outgrows it. One that could not stay at its pin names that pin, and has a dotted line to it.
class ValueLayer : public QGraphicsItem {
public:
    struct Label {
        PinRef pin;
        Tag tag;
        std::optional<QLineF> leader;
    };

    explicit ValueLayer(const DiagramScene& scene);

    /// Of the nodes in or near the area.
    std::vector<Label> labelsIn(const QRectF& area);
    QRectF boundingRect() const override { return bounds_; }
    void paint(QPainter* painter, const QStyleOptionGraphicsItem* option, QWidget*) override;

private:
    struct Slot {
        PinRef pin;
        QPointF anchor;  // as for a Tag
        bool leftwards;
        QPointF origin;  // of a leader
    };
    struct Place {
        qreal width = 0;
        std::optional<QRectF> box = {};  // nothing if there was no room
        QString caption = {};            // empty if it is at its pin
    };

    std::vector<Slot> slotsOf(const fbd::Node& node) const;
    QString captionOf(const PinRef& pin) const;
    std::optional<QRectF> placeAtPin(const Slot& slot, qreal width) const;
    void findPlaces(const std::vector<std::pair<Slot, qreal>>& wanted);

    const DiagramScene& scene_;
    QRectF bounds_;
    std::optional<FreeSpace> space_;  // made with the first value
    std::map<PinRef, Place> places_;
};

}  // namespace bumpless
