#pragma once

// What a drag does. It changes the document once, when it ends, and can be abandoned until then.

#include <QPointF>
#include <memory>

#include "editors/diagram/fbd/diagram_document.h"

class QPainter;

namespace bumpless {

class Canvas;

class Gesture {
public:
    virtual ~Gesture() = default;
    /// Points are in the scene.
    virtual void move(QPointF to) = 0;
    virtual void finish(QPointF at) = 0;
    virtual void paint(QPainter&, const QRectF&) {}
};

std::unique_ptr<Gesture> startMoving(Canvas& canvas, QPointF from);
std::unique_ptr<Gesture> startBand(Canvas& canvas, QPointF from);
std::unique_ptr<Gesture> startPanning(Canvas& canvas, QPointF from);
/// From either end. Let go over nothing, it asks what to put there.
std::unique_ptr<Gesture> startWiring(Canvas& canvas, PinRef from);

}  // namespace bumpless
