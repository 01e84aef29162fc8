#pragma once

// How nodes and wires look. Items only paint; the canvas handles all input.

#include <QGraphicsItem>

#include "editors/diagram/fbd/diagram_document.h"
#include "editors/document/live_values.h"
#include "resources/theme/theme.h"

namespace bumpless {

class DiagramScene;

inline QPointF toScene(fbd::Point point) { return QPointF(point.x, point.y); }

/// Whether text can be read at the painter's scale.
bool isLegible(const QPainter& painter);

/// A short text on a rounded ground.
struct Tag {
    /// `anchor` is the middle of its left edge, or with `leftwards` of its right.
    Tag(QPointF anchor, bool leftwards, QString words, int fontSize, Theme::Role inkRole, Theme::Role paperRole);
    static qreal widthFor(const QString& text, int pixels);
    void paint(QPainter& painter) const;

    QRectF box;
    QString text;
    int pixels;
    Theme::Role ink, paper;
    bool struckOut = false;
};

class NodeItem : public QGraphicsItem {
public:
    NodeItem(const DiagramScene& scene, const fbd::Node& node);

    const fbd::Node& node() const { return node_; }
    QRectF frame() const { return {0, 0, qreal(node_.width), qreal(node_.height)}; }
    /// All that it draws, in the scene.
    std::vector<QRectF> inkedAreas() const;
    QRectF boundingRect() const override;
    void paint(QPainter* painter, const QStyleOptionGraphicsItem* option, QWidget*) override;

private:
    void paintShape(QPainter& painter) const;
    void paintTexts(QPainter& painter) const;
    void paintPin(QPainter& painter, const fbd::Pin& pin, bool output) const;
    std::vector<Tag> badges() const;
    bool isFaulty(Span span) const;

    const DiagramScene& scene_;
    const fbd::Node& node_;
};

class WireItem : public QGraphicsItem {
public:
    WireItem(const DiagramScene& scene, const fbd::Wire& wire, bool closesLoop);

    const fbd::Wire& wire() const { return wire_; }
    /// While its nodes are being moved.
    void setRoute(const fbd::Route& route);
    void addJunction(fbd::Point point) { junctions_ << toScene(point); }
    bool passesNear(QPointF point, qreal reach) const;
    std::vector<QRectF> inkedAreas() const;
    QRectF boundingRect() const override { return line_.boundingRect().adjusted(-14, -14, 14, 14); }
    void paint(QPainter* painter, const QStyleOptionGraphicsItem* option, QWidget*) override;

private:
    std::optional<Tag> loopMark() const;

    const DiagramScene& scene_;
    const fbd::Wire& wire_;
    bool closesLoop_;
    QPolygonF line_, junctions_;
};

}  // namespace bumpless
