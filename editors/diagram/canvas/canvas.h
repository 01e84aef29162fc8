#pragma once

#include <QGraphicsView>

#include "editors/diagram/canvas/diagram_scene.h"
#include "editors/diagram/canvas/gestures.h"

namespace bumpless {

/// Shows a diagram, and turns mouse and keys into gestures and edits.
class Canvas : public QGraphicsView {
    Q_OBJECT

public:
    Canvas(DiagramDocument& document, const LiveValues& live);

    DiagramDocument& document() const { return document_; }
    DiagramScene& sheet() const { return *sheet_; }
    QRectF shownArea() const { return mapToScene(viewport()->rect()).boundingRect(); }
    /// How near the pointer must come to a pin or a wire, in the scene.
    qreal reach() const;
    /// Where something new goes: at the selected pin, else at the pointer, else in the middle.
    QPointF freeSpot() const;

    /// Opens a field for the text of a new node.
    void ask(std::optional<fbd::Kind> kind, QPointF at, std::optional<PinRef> wiredTo, const QString& typed = {});
    void place(const QString& text, std::optional<fbd::Kind> kind, QPointF at, std::optional<PinRef> wiredTo = {});
    void editText(const fbd::Node& node);
    /// Opens a field for the type that a block is to have.
    void askType(const fbd::Node& block);
    /// Selects what it has added, and brings that into sight.
    void paste(const QString& text);

    void zoom(qreal factor, QPoint about);
    void fit();
    void scrollBy(QPointF distance);
    void reveal(Span place);

    void say(const QString& hint) { Q_EMIT said(hint, false); }
    void refuse(const QString& reason) { Q_EMIT said(reason, true); }

Q_SIGNALS:
    void said(const QString& text, bool isRefusal);
    /// The node has got a new text.
    void named(fbd::Id node);
    void opened(fbd::Id block);

protected:
    void drawBackground(QPainter* painter, const QRectF& area) override;
    void drawForeground(QPainter* painter, const QRectF& area) override;
    void resizeEvent(QResizeEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    bool focusNextPrevChild(bool next) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dragMoveEvent(QDragMoveEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void selectAt(QPointF point, bool toggling);
    void endGesture(std::optional<QPointF> at);
    void stepThroughPins(int step);
    void pressEnter();

    DiagramDocument& document_;
    DiagramScene* sheet_;
    std::unique_ptr<Gesture> gesture_;
    std::optional<QPointF> pointer_;
    bool movedByUser_ = false;
};

}  // namespace bumpless
