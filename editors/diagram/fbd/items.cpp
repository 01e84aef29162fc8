#include "editors/diagram/fbd/items.h"

#include <QPainter>
#include <QStyleOptionGraphicsItem>
#include <cmath>

#include "editors/diagram/canvas/diagram_scene.h"
#include "resources/theme/theme.h"

namespace bumpless {
namespace {

using fbd::Kind;
using Role = Theme::Role;

constexpr qreal kBadgeRoom = 70;
/// Below this scale text cannot be read, and takes most of the time.
constexpr qreal kSmallestLegible = 0.35;

QFont fontOf(int pixels, bool bold = false) {
    QFont font = Theme::codeFont();
    font.setPixelSize(pixels);
    font.setBold(bold);
    font.setHintingPreference(QFont::PreferNoHinting);
    return font;
}

void write(QPainter& painter, QRectF box, int flags, const QString& text, Role role, const QFont& font = fontOf(11)) {
    painter.setFont(font);
    painter.setPen(Theme::color(role));
    painter.drawText(box, flags | Qt::TextDontClip, text);
}

}  // namespace

bool isLegible(const QPainter& painter) {
    return QStyleOptionGraphicsItem::levelOfDetailFromTransform(painter.worldTransform()) >= kSmallestLegible;
}

Tag::Tag(QPointF anchor, bool leftwards, QString words, int fontSize, Role inkRole, Role paperRole)
    : text(std::move(words)), pixels(fontSize), ink(inkRole), paper(paperRole) {
    const QSizeF size(widthFor(text, pixels), pixels + 2);
    box = {anchor - QPointF(leftwards ? size.width() : 0, size.height() / 2), size};
}

qreal Tag::widthFor(const QString& text, int pixels) {
    constexpr qreal kWidthOfHeight = 0.602;  // in the code font
    const auto wide = std::ranges::count_if(text, [](QChar each) { return each.unicode() >= 0x2E80; });
    return std::ceil(qreal(text.size() + wide) * pixels * kWidthOfHeight) + 5;
}

void Tag::paint(QPainter& painter) const {
    painter.setPen(Qt::NoPen);
    painter.setBrush(Theme::color(paper));
    painter.drawRoundedRect(box, 3, 3);
    QFont font = fontOf(pixels, true);
    font.setStrikeOut(struckOut);
    write(painter, box, Qt::AlignCenter, text, ink, font);
}

NodeItem::NodeItem(const DiagramScene& scene, const fbd::Node& node) : scene_(scene), node_(node) {
    setPos(toScene(node.at));
    setZValue(node.kind == Kind::Comment ? -2 : 0);
}

QRectF NodeItem::boundingRect() const { return frame().adjusted(-kBadgeRoom, -18, kBadgeRoom, 14); }

bool NodeItem::isFaulty(Span span) const {
    return std::ranges::any_of(scene_.state().problems, [&](const Diagnostic& problem) {
        return problem.severity == Severity::Error && span.holds(problem.span);
    });
}

void NodeItem::paint(QPainter* painter, const QStyleOptionGraphicsItem*, QWidget*) {
    paintShape(*painter);
    if (!isLegible(*painter)) return;
    paintTexts(*painter);
    for (const fbd::Pin& pin : node_.inputs) paintPin(*painter, pin, false);
    for (const fbd::Pin& pin : node_.outputs) paintPin(*painter, pin, true);
    for (const Tag& badge : badges()) badge.paint(*painter);
}

void NodeItem::paintShape(QPainter& painter) const {
    const bool selected = scene_.isSelected(node_.id), faulty = isFaulty(node_.span);
    const bool solid = node_.kind <= Kind::Script;
    const Role line = faulty                        ? Role::Fault
                      : selected                    ? Role::Selection
                      : node_.kind == Kind::Comment ? Role::Border
                                                    : Role::Secondary;
    painter.setPen(
        QPen(Theme::color(line), selected || faulty ? 1.8 : 1, faulty && !selected ? Qt::DashLine : Qt::SolidLine));
    painter.setBrush(Theme::color(selected                      ? Role::SelectionFill
                                  : solid                       ? Role::Surface
                                  : node_.kind == Kind::Comment ? Role::AlternateBase
                                                                : Role::Base));
    const QRectF box = solid || node_.height > fbd::kPinPitch ? frame() : frame().adjusted(0, 1, 0, -1);
    const qreal right = box.right(), middle = box.center().y();
    if (node_.kind == Kind::Label) {
        painter.drawRect(box);
    } else if (node_.kind >= Kind::Connector && node_.kind <= Kind::Return) {
        // An arrow: the wire, or the scan, goes on elsewhere.
        QPolygonF arrow(
            {box.topLeft(), {right - 8, box.top()}, {right, middle}, {right - 8, box.bottom()}, box.bottomLeft()});
        if (node_.kind == Kind::Continuation) arrow << QPointF(6, middle);
        painter.drawPolygon(arrow);
    } else if (isLegible(painter)) {
        painter.drawRoundedRect(box, 3, 3);
    } else {
        painter.drawRect(box);
    }
}

void NodeItem::paintTexts(QPainter& painter) const {
    const QString text = QString::fromStdString(node_.text.text);
    const QRectF title(0, 0, node_.width, fbd::kPinPitch);
    switch (node_.kind) {
    case Kind::Block:
        write(painter, title, Qt::AlignCenter, text, Role::Keyword, fontOf(11, true));
        return write(painter, title.translated(0, -19), Qt::AlignCenter, QString::fromStdString(node_.instance.text),
                     Role::Text);
    case Kind::Script:
        write(painter, title, Qt::AlignCenter, "ST", Role::Keyword, fontOf(11, true));
        return write(painter, frame().adjusted(8, 2 * fbd::kPinPitch, 0, 0), Qt::AlignLeft, text, Role::Text);
    case Kind::Comment: return write(painter, frame().adjusted(8, 5, -6, 0), Qt::TextWordWrap, text, Role::Comment);
    case Kind::Label: return write(painter, frame(), Qt::AlignCenter, text + ":", Role::Text, fontOf(11, true));
    case Kind::Jump:
        return write(painter, frame().adjusted(0, 0, -4, 0), Qt::AlignCenter, "»" + text, Role::Text, fontOf(11, true));
    case Kind::Return:
        return write(painter, frame().adjusted(0, 0, -4, 0), Qt::AlignCenter, "RETURN", Role::Keyword,
                     fontOf(11, true));
    default:
        const bool literal =
            text.contains('#') || text == "TRUE" || text == "FALSE" || (!text.isEmpty() && !text[0].isLetter());
        write(painter, frame(), Qt::AlignCenter, text, literal ? Role::Literal : Role::Text);
    }
}

void NodeItem::paintPin(QPainter& painter, const fbd::Pin& pin, bool output) const {
    const qreal outwards = output ? 1 : -1;
    const QPointF at(output ? node_.width : 0, pin.y);
    const bool faulty = node_.kind <= Kind::Script && isFaulty(pin.span);
    painter.setPen(QPen(Theme::color(faulty ? Role::Fault : Role::Secondary), faulty ? 3 : 1));
    painter.setBrush(Theme::color(Role::Base));
    painter.drawLine(at, at + QPointF(5 * outwards, 0));
    painter.setPen(QPen(Theme::color(Role::Text), 1.2));
    if (pin.negated) painter.drawEllipse(at + QPointF(3.5 * outwards, 0), 3.2, 3.2);
    if (pin.edge != ast::Edge::None) {
        // The standard's marks: > for a rising edge, < for a falling one.
        const QPointF centre = at + QPointF((pin.negated ? 11 : 4.5) * outwards, 0);
        const qreal tip = pin.edge == ast::Edge::Rising ? 3.5 : -3.5;
        painter.drawPolygon(
            QPolygonF({centre + QPointF(-tip, -4.5), centre + QPointF(tip, 0), centre + QPointF(-tip, 4.5)}));
    }
    QFont font = fontOf(10);
    font.setItalic(pin.inOut);
    write(painter, QRectF(4, pin.y - 8, node_.width - 8, 16),
          Qt::AlignVCenter | (output ? Qt::AlignRight : Qt::AlignLeft), QString::fromStdString(pin.name),
          faulty ? Role::Fault : Role::Secondary, font);
}

std::vector<Tag> NodeItem::badges() const {
    std::vector<Tag> all;
    const qreal beyond = node_.outputs.empty() ? 3 : -8, middle = node_.height / 2.0;
    if (const auto rank = scene_.state().ranks.find(node_.id); rank != scene_.state().ranks.end()) {
        // A number that was set by hand is shown inverted.
        const bool fixed = node_.order != 0;
        all.emplace_back(node_.kind <= Kind::Script ? QPointF(node_.width - 8, node_.height)
                                                    : QPointF(node_.width + beyond, beyond > 0 ? middle : -4),
                         false, QString::number(rank->second), 8, fixed ? Role::Base : Role::Secondary,
                         fixed ? Role::Secondary : Role::Border);
    }
    if (const QString role = scene_.sharedRoleOf(node_); !role.isEmpty()) {
        const bool left = node_.kind == Kind::Input;
        all.emplace_back(left                         ? QPointF(-3, middle)
                         : node_.kind == Kind::Output ? QPointF(node_.width + 24, middle)
                                                      : QPointF(0, -6),
                         left, role, 8, Role::Selection, Role::SelectionFill);
    }
    for (const fbd::Pin& pin : node_.inputs)
        if (pin.latch != fbd::Latch::None)
            all.emplace_back(QPointF(-8, pin.y), true, pin.latch == fbd::Latch::Set ? "S" : "R", 9, Role::Base,
                             Role::Secondary);
    return all;
}

std::vector<QRectF> NodeItem::inkedAreas() const {
    std::vector<QRectF> areas{frame()};
    for (const Tag& badge : badges()) areas.push_back(badge.box);
    if (const qreal width = qreal(node_.instance.text.size()) * fbd::kCharacterWidth; width > 0)
        areas.emplace_back((node_.width - width) / 2, -16, width, 16);
    for (const bool output : {false, true}) {
        for (const fbd::Pin& pin : output ? node_.outputs : node_.inputs) {
            const bool hasEdge = pin.edge != ast::Edge::None;
            const qreal length = hasEdge ? 15 : pin.negated ? 8 : 5, half = hasEdge ? 5 : pin.negated ? 4 : 1.5;
            areas.emplace_back(output ? node_.width : -length, pin.y - half, length, 2 * half);
        }
    }
    for (QRectF& area : areas) area.translate(toScene(node_.at));
    return areas;
}

WireItem::WireItem(const DiagramScene& scene, const fbd::Wire& wire, bool closesLoop)
    : scene_(scene), wire_(wire), closesLoop_(closesLoop) {
    setZValue(-1);
    setRoute(wire.route);
    if (closesLoop) setToolTip(QObject::tr("This wire brings the value of the previous scan."));
}

void WireItem::setRoute(const fbd::Route& route) {
    prepareGeometryChange();
    line_.clear();
    junctions_.clear();
    for (const fbd::Point corner : route) line_ << toScene(corner);
}

bool WireItem::passesNear(QPointF point, qreal reach) const {
    for (qsizetype i = 1; i < line_.size(); ++i)
        if (QRectF(line_[i - 1], line_[i]).normalized().adjusted(-reach, -reach, reach, reach).contains(point))
            return true;
    return false;
}

std::optional<Tag> WireItem::loopMark() const {
    if (!closesLoop_ || line_.size() < 2) return std::nullopt;
    qsizetype longest = 1;
    for (qsizetype i = 2; i < line_.size(); ++i)
        if ((line_[i] - line_[i - 1]).manhattanLength() > (line_[longest] - line_[longest - 1]).manhattanLength())
            longest = i;
    return Tag((line_[longest] + line_[longest - 1]) / 2 - QPointF(12, 0), false, "z⁻¹", 10, Role::Base,
               Role::Secondary);
}

std::vector<QRectF> WireItem::inkedAreas() const {
    std::vector<QRectF> areas;
    for (qsizetype i = 1; i < line_.size(); ++i)
        areas.push_back(QRectF(line_[i - 1], line_[i]).normalized().adjusted(-1.5, -1.5, 1.5, 1.5));
    for (const QPointF junction : junctions_) areas.emplace_back(junction - QPointF(3.5, 3.5), QSizeF(7, 7));
    if (const std::optional<Tag> mark = loopMark()) areas.push_back(mark->box);
    return areas;
}

void WireItem::paint(QPainter* painter, const QStyleOptionGraphicsItem*, QWidget*) {
    const bool selected = scene_.isSelected(wire_), legible = isLegible(*painter);
    const bool high = legible && scene_.isLive() && scene_.carriesTrue(wire_);
    const QColor colour = Theme::color(selected ? Role::Selection : high ? Role::Text : Role::Secondary);
    painter->setPen(QPen(colour,
                         high || selected ? 2.8
                         : legible        ? 1.1
                                          : 0,
                         closesLoop_ ? Qt::DashLine : Qt::SolidLine, Qt::FlatCap, Qt::MiterJoin));
    painter->drawPolyline(line_);
    if (!legible) return;
    painter->setPen(Qt::NoPen);
    painter->setBrush(colour);
    for (const QPointF junction : std::as_const(junctions_)) painter->drawEllipse(junction, 3.2, 3.2);
    if (const std::optional<Tag> mark = loopMark()) mark->paint(*painter);
}

}  // namespace bumpless
