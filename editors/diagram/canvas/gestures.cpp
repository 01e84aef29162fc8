#include "editors/diagram/canvas/gestures.h"

#include <QPainter>

#include "compiler/tooling/assist/blocks.h"
#include "editors/diagram/canvas/canvas.h"
#include "editors/diagram/fbd/shaping.h"
#include "resources/theme/theme.h"
#include "resources/translations/translated.h"

namespace bumpless {
namespace {

using Role = Theme::Role;

class Moving final : public Gesture {
public:
    Moving(Canvas& canvas, QPointF from) : canvas_(canvas), from_(from) {}

    void move(QPointF to) override {
        const fbd::Point by{fbd::snap(to.x() - from_.x()), fbd::snap(to.y() - from_.y())};
        if (std::exchange(by_, by) != by) canvas_.sheet().previewMove(by);
    }

    void finish(QPointF at) override {
        move(at);
        if (by_ != fbd::Point{}) shaping::move(canvas_.document(), canvas_.sheet().selection().ids(), by_);
    }

private:
    Canvas& canvas_;
    QPointF from_;
    fbd::Point by_;
};

class Band final : public Gesture {
public:
    Band(Canvas& canvas, QPointF from) : sheet_(canvas.sheet()), before_(sheet_.selection().nodes), area_(from, from) {}

    void move(QPointF to) override {
        area_.setBottomRight(to);
        std::set<fbd::Id> nodes = before_;
        for (const fbd::Node* node : sheet_.nodesIn(area_.normalized())) nodes.insert(node->id);
        sheet_.select({nodes});
    }
    void finish(QPointF at) override { move(at); }

    void paint(QPainter& painter, const QRectF&) override {
        QColor fill = Theme::color(Role::Selection);
        painter.setPen(QPen(fill, 0));
        fill.setAlpha(24);
        painter.setBrush(fill);
        painter.drawRect(area_.normalized());
    }

private:
    DiagramScene& sheet_;
    std::set<fbd::Id> before_;
    QRectF area_;
};

class Panning final : public Gesture {
public:
    Panning(Canvas& canvas, QPointF from) : canvas_(canvas), held_(from) {}
    void move(QPointF to) override { canvas_.scrollBy(held_ - to); }
    void finish(QPointF) override {}

private:
    Canvas& canvas_;
    QPointF held_;
};

class WireDrawing final : public Gesture {
public:
    WireDrawing(Canvas& canvas, PinRef from)
        : canvas_(canvas),
          sheet_(canvas.sheet()),
          state_(sheet_.sharedState()),
          types_(state_->analysis->model, state_->pou, state_->diagram, state_->sheet.name),
          from_(from),
          end_(sheet_.pointOf(from)) {}

    void move(QPointF to) override {
        const auto over = sheet_.pinAt(to, canvas_.reach());
        end_ = over ? sheet_.pointOf(*over) : to;
        canvas_.say(over && over != from_
                        ? refusalOf(*over)
                        : Canvas::tr("Let go on a ringed pin, or on the sheet to add something there."));
        sheet_.update();
    }

    void finish(QPointF at) override {
        const auto over = sheet_.pinAt(at, canvas_.reach());
        canvas_.say({});
        if (over == from_) return;
        if (!over && !sheet_.nodeAt(at)) return canvas_.ask(std::nullopt, at, from_);
        const QString reason = over ? refusalOf(*over) : Canvas::tr("A wire ends on a pin.");
        if (!reason.isEmpty()) return canvas_.refuse(reason);
        shaping::connect(canvas_.document(), from_.output ? from_ : *over, from_.output ? *over : from_);
    }

    void paint(QPainter& painter, const QRectF& shown) override {
        painter.setPen(QPen(Theme::color(Role::Selection), 1.5));
        painter.setBrush(Qt::NoBrush);
        const QPointF start = sheet_.pointOf(from_);
        const qreal middle = (start.x() + end_.x()) / 2;
        painter.drawPolyline(QPolygonF({start, {middle, start.y()}, {middle, end_.y()}, end_}));
        for (const fbd::Node* node : sheet_.nodesIn(shown))
            for (PinRef pin{node->id, !from_.output, 0}; pin.index < (pin.output ? node->outputs : node->inputs).size();
                 ++pin.index)
                if (refusalOf(pin).isEmpty()) painter.drawEllipse(sheet_.pointOf(pin), 5, 5);
    }

private:
    const QString& refusalOf(const PinRef& other) {
        const auto [known, added] = refusals_.try_emplace(other);
        if (!added) return known->second;
        if (other.output == from_.output) return known->second = Canvas::tr("A wire runs from an output to an input.");
        const PinRef &output = other.output ? other : from_, &input = other.output ? from_ : other;
        const fbd::Node &source = *sheet_.node(output.node), &reader = *sheet_.node(input.node);
        return known->second = translated(
                   types_.refusal({&source, &source.outputs[output.index]}, reader, reader.inputs[input.index]));
    }

    Canvas& canvas_;
    DiagramScene& sheet_;
    std::shared_ptr<const DiagramState> state_;
    assist::PinTypes types_;
    PinRef from_;
    QPointF end_;
    std::map<PinRef, QString> refusals_;
};

}  // namespace

std::unique_ptr<Gesture> startMoving(Canvas& canvas, QPointF from) { return std::make_unique<Moving>(canvas, from); }
std::unique_ptr<Gesture> startBand(Canvas& canvas, QPointF from) { return std::make_unique<Band>(canvas, from); }
std::unique_ptr<Gesture> startPanning(Canvas& canvas, QPointF from) { return std::make_unique<Panning>(canvas, from); }
std::unique_ptr<Gesture> startWiring(Canvas& canvas, PinRef from) {
    return std::make_unique<WireDrawing>(canvas, from);
}

}  // namespace bumpless
