#include <QMimeData>
#include <QMouseEvent>
#include <QTextDocument>
#include <QToolTip>
#include <cmath>

#include "monitor/views/trends/scales.h"
#include "monitor/views/trends/trend_canvas.h"

namespace bumpless {
namespace {

constexpr double kGrabDistance = 5, kZoomStep = 1.3;

}  // namespace

std::optional<TrendCanvas::PenPlace> TrendCanvas::penAt(const QPointF& point) const {
    for (std::size_t plot = 0; plot < plots_.size(); ++plot) {
        for (std::size_t pen = 0; pen < plots_[plot].size(); ++pen) {
            if (rowOf({plot, pen}).contains(point)) return PenPlace{plot, pen};
        }
    }
    return std::nullopt;
}

/// In the strip above the plots, that is always the nearer one, so a cursor that is out of sight can be fetched.
std::optional<std::size_t> TrendCanvas::cursorAt(const QPointF& point) const {
    if (!window_.cursors() || point.x() > plotsArea().right()) return std::nullopt;
    const auto distance = [&](std::size_t i) { return std::abs(xOf((*window_.cursors())[i].time) - point.x()); };
    const std::size_t nearer = distance(1) < distance(0) ? 1 : 0;
    return point.y() < kMarksHeight || distance(nearer) <= kGrabDistance ? std::optional(nearer) : std::nullopt;
}

std::size_t TrendCanvas::dropPlaceAt(const QPointF& point) const {
    return std::ranges::count_if(bands_, [&](const Band& band) { return band.area.bottom() < point.y(); });
}

QString TrendCanvas::tipAt(const QPointF& point) const {
    if (const auto place = penAt(point)) return QString::fromStdString(plots_[place->plot][place->pen].variable);
    QStringList lines;
    for (const trends::Mark& mark : window_.marks()) {
        if (point.x() < xOf(mark.time) - kGrabDistance || point.x() > xOf(mark.until) + kGrabDistance) continue;
        lines << momentText(mark.time) + "  " +
                     (mark.kind == trends::Mark::Kind::Gap
                          ? tr("No records for %1").arg(durationText(mark.until - mark.time))
                          : markText(mark));
    }
    return lines.mid(0, 12).join('\n');
}

bool TrendCanvas::viewportEvent(QEvent* event) {
    if (event->type() != QEvent::ToolTip) return QGraphicsView::viewportEvent(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    const QString tip = tipAt(mapToScene(help->pos()));
    QToolTip::showText(help->globalPos(), tip.isEmpty() ? tip : Qt::convertFromPlainText(tip), this);
    return true;
}

void TrendCanvas::mousePressEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton) return;
    const QPointF point = mapToScene(event->pos());
    if (point.x() <= plotsArea().right()) {
        grab_ = {point.x(), window_.until(), cursorAt(point)};
        return mouseMoveEvent(event);
    }
    selected_ = penAt(point);
    redraw();
}

void TrendCanvas::mouseMoveEvent(QMouseEvent* event) {
    const QPointF point = mapToScene(event->pos());
    if (!grab_) return viewport()->setCursor(cursorAt(point) ? Qt::SplitHCursor : Qt::ArrowCursor);
    if (grab_->cursor && window_.cursors()) {
        window_.moveCursor(*grab_->cursor, std::clamp(timeAt(point.x()), window_.from(), window_.until()));
    } else if (!window_.isLive() || std::abs(point.x() - grab_->x) > kGrabDistance) {
        viewport()->setCursor(Qt::ClosedHandCursor);
        window_.show(grab_->until + timeAt(grab_->x) - timeAt(point.x()), window_.span());
    }
}

void TrendCanvas::mouseReleaseEvent(QMouseEvent*) {
    grab_.reset();
    viewport()->unsetCursor();
}

void TrendCanvas::mouseDoubleClickEvent(QMouseEvent* event) {
    if (const auto place = penAt(mapToScene(event->pos()))) Q_EMIT penActivated(*place);
}

void TrendCanvas::contextMenuEvent(QContextMenuEvent* event) {
    const auto place = event->reason() == QContextMenuEvent::Mouse ? penAt(mapToScene(event->pos())) : selected_;
    if (place) Q_EMIT penMenuRequested(*place, event->globalPos());
}

void TrendCanvas::zoomBy(double factor, Time anchor) {
    window_.zoom(qRound64(static_cast<double>(window_.span()) * factor), anchor);
}

void TrendCanvas::wheelEvent(QWheelEvent* event) {
    const double x = event->position().x();
    if (x > plotsArea().right()) return QAbstractScrollArea::wheelEvent(event);
    zoomBy(std::pow(kZoomStep, -event->angleDelta().y() / 120.0), timeAt(x));
}

void TrendCanvas::keyPressEvent(QKeyEvent* event) {
    const Time span = window_.span(), middle = window_.until() - span / 2;
    switch (event->key()) {
    case Qt::Key_Left: return window_.show(window_.until() - span / 5, span);
    case Qt::Key_Right: return window_.show(window_.until() + span / 5, span);
    case Qt::Key_Plus:
    case Qt::Key_Equal: return zoomBy(0.5, middle);
    case Qt::Key_Minus: return zoomBy(2, middle);
    case Qt::Key_End: return window_.goLive();
    default: QAbstractScrollArea::keyPressEvent(event);
    }
}

void TrendCanvas::dragEnterEvent(QDragEnterEvent* event) {
    if (event->mimeData()->hasText() && !event->mimeData()->hasUrls()) dragMoveEvent(event);
}

void TrendCanvas::dragMoveEvent(QDragMoveEvent* event) {
    event->setDropAction(Qt::CopyAction);
    event->accept();
    dropPlace_ = dropPlaceAt(mapToScene(event->position().toPoint()));
    viewport()->update();
}

void TrendCanvas::dragLeaveEvent(QDragLeaveEvent*) {
    dropPlace_.reset();
    viewport()->update();
}

void TrendCanvas::dropEvent(QDropEvent* event) {
    event->setDropAction(Qt::CopyAction);
    event->accept();
    dragLeaveEvent(nullptr);
    Q_EMIT dropped(event->mimeData()->text().split('\n', Qt::SkipEmptyParts),
                   dropPlaceAt(mapToScene(event->position().toPoint())));
}

}  // namespace bumpless
