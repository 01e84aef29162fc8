#include "editors/diagram/canvas/canvas.h"

#include <QKeyEvent>
#include <QMimeData>
#include <QScrollBar>
#include <cmath>

#include "editors/diagram/canvas/text_entry.h"
#include "editors/diagram/fbd/placing.h"
#include "editors/diagram/fbd/shaping.h"
#include "resources/theme/theme.h"

namespace bumpless {
namespace {

using fbd::Kind;

constexpr qreal kSmallestScale = 0.02, kLargestScale = 4, kNaturalScale = 1.2, kSmallestOpeningScale = 0.85;

}  // namespace

Canvas::Canvas(DiagramDocument& document, const LiveValues& live)
    : document_(document), sheet_(new DiagramScene(&live, this)) {
    setScene(sheet_);
    setFrameShape(NoFrame);
    setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing);
    setViewportUpdateMode(FullViewportUpdate);
    setOptimizationFlag(DontSavePainterState);
    setTransformationAnchor(NoAnchor);
    setAcceptDrops(true);
    setMouseTracking(true);
    sheet_->show(document.state());
    connect(&document, &DiagramDocument::changed, this, [this] {
        if (!gesture_) sheet_->show(document_.state());
    });
    connect(&document, &DiagramDocument::refused, this, &Canvas::refuse);
    connect(&Theme::instance(), &Theme::changed, viewport(), qOverload<>(&QWidget::update));
}

qreal Canvas::reach() const { return std::clamp(7 / transform().m11(), 5.0, 9.0); }

QPointF Canvas::freeSpot() const {
    if (sheet_->selection().pin) return sheet_->pointOf(*sheet_->selection().pin);
    return pointer_ && shownArea().contains(*pointer_) ? *pointer_ : shownArea().center();
}

void Canvas::ask(std::optional<Kind> kind, QPointF at, std::optional<PinRef> wiredTo, const QString& typed) {
    for (TextEntry* earlier : findChildren<TextEntry*>()) earlier->deleteLater();
    auto* entry = new TextEntry(this, document_.state(), kind, typed);
    connect(entry, &TextEntry::accepted, this, [=, this](const QString& text) { place(text, kind, at, wiredTo); });
    entry->openAt(mapFromScene(at), false);
}

void Canvas::place(const QString& text, std::optional<Kind> kind, QPointF at, std::optional<PinRef> wiredTo) {
    say({});
    movedByUser_ = true;
    const auto id = placing::place(document_, {text, kind, {fbd::snap(at.x()), fbd::snap(at.y())}, wiredTo});
    if (!id) return;
    sheet_->select({{*id}});
    const fbd::Node& node = *sheet_->node(*id);
    ensureVisible(node.at.x, node.at.y, node.width, node.height, 10, 10);
    Q_EMIT named(*id);
}

void Canvas::editText(const fbd::Node& node) {
    if (node.kind == Kind::Return || node.kind == Kind::Foreign ||
        (node.kind == Kind::Block && node.instance.text.empty()))
        return;
    auto* entry = new TextEntry(this, document_.state(), node.kind == Kind::Block ? Kind::InOut : node.kind,
                                QString::fromStdString(placing::editableText(node)));
    connect(entry, &TextEntry::accepted, this, [this, id = node.id](const QString& text) {
        placing::setText(document_, id, text);
        Q_EMIT named(id);
    });
    entry->openAt(mapFromScene(toScene(node.at)), true);
}

void Canvas::askType(const fbd::Node& block) {
    auto* entry = new TextEntry(this, document_.state(), Kind::Block, QString::fromStdString(block.text.text));
    connect(entry, &TextEntry::accepted, this, [this, id = block.id](const QString& type) {
        if (const auto changed = placing::changeType(document_, id, type)) sheet_->select({{*changed}});
    });
    entry->openAt(mapFromScene(toScene(block.at)), true);
}

void Canvas::paste(const QString& text) {
    const QPoint at = freeSpot().toPoint();
    movedByUser_ = true;
    const std::vector<fbd::Id> added = placing::paste(document_, text, {at.x(), at.y()});
    if (added.empty()) return;
    sheet_->select({{added.begin(), added.end()}});
    QRectF all;
    for (const fbd::Id id : added)
        if (const fbd::Node* node = sheet_->node(id)) all |= QRectF(node->at.x, node->at.y, node->width, node->height);
    all.adjust(-20, -20, 20, 20);
    const QSizeF room = shownArea().size();
    if (const qreal factor = std::min(room.width() / all.width(), room.height() / all.height()); factor < 1)
        zoom(factor, {});
    ensureVisible(all, 0, 0);
}

void Canvas::scrollBy(QPointF distance) {
    movedByUser_ = true;
    const QPoint pixels = (distance * transform().m11()).toPoint();
    horizontalScrollBar()->setValue(horizontalScrollBar()->value() + pixels.x());
    verticalScrollBar()->setValue(verticalScrollBar()->value() + pixels.y());
}

void Canvas::zoom(qreal factor, QPoint about) {
    const QPointF held = mapToScene(about);
    const qreal wanted = std::clamp(transform().m11() * factor, kSmallestScale, kLargestScale);
    setTransform(QTransform::fromScale(wanted, wanted));
    scrollBy(held - mapToScene(about));
}

void Canvas::fit() {
    const QRectF all = sheet_->content().adjusted(-110, -10, 110, 10);
    const qreal wanted =
        std::min({viewport()->width() / all.width(), viewport()->height() / all.height(), kNaturalScale});
    zoom(wanted / transform().m11(), {});
    centerOn(all.center());
}

void Canvas::resizeEvent(QResizeEvent* event) {
    QGraphicsView::resizeEvent(event);
    if (movedByUser_) return;
    // It opens whole if it can be read so, and else where its logic starts.
    fit();
    if (transform().m11() < kSmallestOpeningScale || sheet_->content().isEmpty()) {
        QRectF logic;
        for (const fbd::Node* node : sheet_->nodesIn(sheet_->content()))
            if (node->kind != Kind::Comment)
                logic |= QRectF(node->at.x - 130, node->at.y - 30, node->width, node->height);
        zoom(1 / transform().m11(), {});
        scrollBy(logic.topLeft() - mapToScene(0, 0));
    }
    movedByUser_ = false;
}

void Canvas::reveal(Span place) {
    const auto state = document_.state();
    for (const fbd::Node& node : state->diagram.nodes) {
        if (!node.span.holds(place) || !sheet_->node(node.id)) continue;
        DiagramScene::Selection chosen{{node.id}};
        for (const bool output : {false, true})
            for (PinRef pin{node.id, output, 0}; node.kind == Kind::Block && pin.in(state->diagram); ++pin.index)
                if (pin.in(state->diagram)->span.holds(place)) chosen.pin = pin;
        sheet_->select(chosen);
        movedByUser_ = true;
        ensureVisible(node.at.x, node.at.y, node.width, node.height, 80, 60);
    }
    setFocus();
}

void Canvas::drawBackground(QPainter* painter, const QRectF& area) {
    painter->fillRect(area, Theme::color(Theme::Role::Base));
    if (transform().m11() < 0.6) return;
    constexpr int kPitch = 2 * fbd::kGrid;
    QPolygonF dots;
    for (int x = int(std::floor(area.left() / kPitch)) * kPitch; x < area.right(); x += kPitch)
        for (int y = int(std::floor(area.top() / kPitch)) * kPitch; y < area.bottom(); y += kPitch)
            dots << QPointF(x, y);
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing, false);
    painter->setPen(QPen(Theme::color(Theme::Role::Border), 0));
    painter->drawPoints(dots);
    painter->restore();
}

void Canvas::drawForeground(QPainter* painter, const QRectF&) {
    if (const auto& pin = sheet_->selection().pin) {
        painter->setPen(Qt::NoPen);
        painter->setBrush(Theme::color(Theme::Role::Selection));
        painter->drawRect(QRectF(sheet_->pointOf(*pin) - QPointF(3, 3), QSizeF(6, 6)));
    }
    if (gesture_) gesture_->paint(*painter, shownArea());
    if (!sheet_->content().isEmpty()) return;
    painter->setPen(Theme::color(Theme::Role::Secondary));
    painter->setFont(font());
    painter->drawText(shownArea(), Qt::AlignCenter,
                      tr("Type the name of a block or a variable here, or drag a block from the library.\n"
                         "Then drag from pin to pin to wire them."));
}

void Canvas::selectAt(QPointF point, bool toggling) {
    DiagramScene::Selection next{sheet_->selection().nodes};
    const fbd::Node* node = sheet_->nodeAt(point);
    const auto wire = !node || node->kind == Kind::Comment ? sheet_->wireAt(point, reach() / 2) : std::nullopt;
    if (const auto pin = sheet_->pinAt(point, reach()); pin || wire)
        next = {{}, pin, pin ? std::nullopt : wire};
    else if (node && toggling && next.nodes.erase(node->id) == 0)
        next.nodes.insert(node->id);
    else if (!toggling && !(node && next.nodes.contains(node->id)))
        next.nodes = node ? std::set{node->id} : std::set<fbd::Id>();
    sheet_->select(next);
}

void Canvas::mousePressEvent(QMouseEvent* event) {
    const QPointF at = *(pointer_ = mapToScene(event->pos()));
    movedByUser_ = true;
    endGesture(std::nullopt);
    say({});
    if (event->button() == Qt::MiddleButton || event->modifiers() & Qt::AltModifier) {
        gesture_ = startPanning(*this, at);
        return;
    }
    selectAt(at, event->modifiers() & (Qt::ControlModifier | Qt::ShiftModifier));
    const DiagramScene::Selection& chosen = sheet_->selection();
    if (event->button() != Qt::LeftButton || chosen.wire) return;
    gesture_ = chosen.pin           ? startWiring(*this, *chosen.pin)
               : sheet_->nodeAt(at) ? startMoving(*this, at)
                                    : startBand(*this, at);
}

void Canvas::mouseMoveEvent(QMouseEvent* event) {
    pointer_ = mapToScene(event->pos());
    if (!gesture_) return viewport()->setCursor(sheet_->pinAt(*pointer_, reach()) ? Qt::CrossCursor : Qt::ArrowCursor);
    gesture_->move(*pointer_);
    if (!viewport()->rect().contains(event->pos()) && !(event->buttons() & Qt::MiddleButton))
        ensureVisible({*pointer_, QSizeF()}, 0, 0);
}

void Canvas::mouseReleaseEvent(QMouseEvent* event) { endGesture(mapToScene(event->pos())); }

void Canvas::endGesture(std::optional<QPointF> at) {
    const std::unique_ptr<Gesture> ending = std::move(gesture_);
    if (!ending) return;
    if (at) ending->finish(*at);
    // An abandoned move leaves its preview behind, and an analysis may have ended meanwhile.
    if (!at || sheet_->sharedState() != document_.state()) sheet_->show(document_.state());
    sheet_->update();
}

void Canvas::mouseDoubleClickEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton) return mousePressEvent(event);
    const QPointF at = mapToScene(event->pos());
    const fbd::Node* node = sheet_->nodeAt(at);
    if (const auto pin = sheet_->pinAt(at, reach()); pin || !node) return ask(std::nullopt, at, pin);
    node->kind == Kind::Block ? Q_EMIT opened(node->id) : editText(*node);
}

void Canvas::wheelEvent(QWheelEvent* event) {
    movedByUser_ = true;
    if (!(event->modifiers() & Qt::ControlModifier)) return QGraphicsView::wheelEvent(event);
    zoom(std::pow(1.0015, event->angleDelta().y()), event->position().toPoint());
}

bool Canvas::focusNextPrevChild(bool next) {
    std::vector<const fbd::Node*> nodes = sheet_->nodesIn(sheet_->content());
    if (!hasFocus() || nodes.empty()) return QGraphicsView::focusNextPrevChild(next);
    std::ranges::sort(nodes, {}, [](const fbd::Node* node) { return std::pair(node->at.y, node->at.x); });
    if (!next) std::ranges::reverse(nodes);
    const auto current = std::ranges::find(nodes, sheet_->selectedNode());
    const fbd::Node& node = current >= nodes.end() - 1 ? *nodes.front() : *current[1];
    sheet_->select({{node.id}});
    ensureVisible(node.at.x, node.at.y, node.width, node.height);
    return true;
}

void Canvas::stepThroughPins(int step) {
    const fbd::Node* node = sheet_->selectedNode();
    const int inputs = node ? int(node->inputs.size()) : 0, count = node ? inputs + int(node->outputs.size()) : 0;
    if (count == 0) return;
    const auto& pin = sheet_->selection().pin;
    const int place = ((pin ? int(pin->index) + (pin->output ? inputs : 0) : step > 0 ? -1 : 0) + step + count) % count;
    sheet_->select({{}, PinRef{node->id, place >= inputs, std::size_t(place >= inputs ? place - inputs : place)}});
    if (gesture_) gesture_->move(sheet_->pointOf(*sheet_->selection().pin));
}

void Canvas::pressEnter() {
    const auto pin = sheet_->selection().pin;
    if (pin && gesture_) return endGesture(sheet_->pointOf(*pin));
    if (pin) {
        gesture_ = startWiring(*this, *pin);
        say(tr("Choose the other end with Tab and Page Down, then press Enter."));
        return sheet_->update();
    }
    if (const fbd::Node* node = sheet_->selectedNode())
        node->kind == Kind::Block ? Q_EMIT opened(node->id) : editText(*node);
}

void Canvas::keyPressEvent(QKeyEvent* event) {
    const int key = event->key();
    const QString text = event->text();
    if (key == Qt::Key_Escape) {
        say({});
        gesture_ ? endGesture(std::nullopt) : sheet_->select({});
    } else if (key == Qt::Key_Return || key == Qt::Key_Enter) {
        pressEnter();
    } else if (key == Qt::Key_PageDown || key == Qt::Key_PageUp) {
        stepThroughPins(key == Qt::Key_PageDown ? 1 : -1);
    } else if (gesture_) {
        return;
    } else if (key >= Qt::Key_Left && key <= Qt::Key_Down && !sheet_->selection().nodes.empty()) {
        const int step = (key >= Qt::Key_Right ? 1 : -1) * (event->modifiers() & Qt::ShiftModifier ? 1 : fbd::kGrid);
        const bool across = key == Qt::Key_Left || key == Qt::Key_Right;
        shaping::move(document_, sheet_->selection().ids(), {across ? step : 0, across ? 0 : step});
    } else if (!text.isEmpty() && (text[0].isLetterOrNumber() || QString("_'%-").contains(text[0])) &&
               !(event->modifiers() & Qt::ControlModifier)) {
        ask(std::nullopt, freeSpot(), sheet_->selection().pin, text);
    } else {
        QGraphicsView::keyPressEvent(event);
    }
}

void Canvas::dragEnterEvent(QDragEnterEvent* event) { event->setAccepted(event->mimeData()->hasText()); }
void Canvas::dragMoveEvent(QDragMoveEvent* event) { event->acceptProposedAction(); }

void Canvas::dropEvent(QDropEvent* event) {
    const QPointF at = mapToScene(event->position().toPoint());
    place(event->mimeData()->text(), std::nullopt, at, sheet_->pinAt(at, reach()));
    event->acceptProposedAction();
    setFocus();
}

}  // namespace bumpless
