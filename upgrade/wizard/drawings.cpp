#include "upgrade/wizard/drawings.h"

#include <QPainter>

#include "resources/theme/theme.h"
#include "resources/translations/translated.h"

namespace bumpless::upgrade {
namespace {

using Role = Theme::Role;

constexpr int kUnitHeight = 78, kNoticeHeight = 30, kGap = 8, kPadding = 12, kLinkWidth = 130;

void write(QPainter& painter, const QRectF& box, const QString& text, Role role, bool bold = false,
           Qt::Alignment side = Qt::AlignLeft) {
    QFont font = painter.font();
    font.setBold(bold);
    painter.setFont(font);
    painter.setPen(Theme::color(role));
    painter.drawText(box, static_cast<int>(side | Qt::AlignVCenter),
                     painter.fontMetrics().elidedText(text, Qt::ElideRight, static_cast<int>(box.width())));
}

void drawUnit(QPainter& painter, const QRectF& box, const UnitView& unit, const StationView& station) {
    const bool active = &unit == station.active(),
               sound = active || (station.redundant() && &unit == station.standby());
    const Role alarm = unit.boot ? Role::Warning : Role::Fault;
    painter.setPen(QPen(Theme::color(active  ? Role::Text
                                     : sound ? Role::Border
                                             : alarm),
                        active ? 2 : 1, unit.runtime ? Qt::SolidLine : Qt::DashLine));
    painter.setBrush(Theme::color(Role::Base));
    painter.drawRoundedRect(box.adjusted(1, 1, -1, -1), 5, 5);
    QRectF line(box.left() + kPadding, box.top() + 8, box.width() - 2 * kPadding, 21);
    write(painter, line, PairDrawing::tr("Unit %1").arg(unit.name.c_str()), Role::Text, true);
    line.translate(0, line.height());
    write(painter, line, translated(unit.role()), sound ? Role::Text : alarm, active);
    line.translate(0, line.height());
    if (!unit.version().empty())
        write(painter, line, PairDrawing::tr("Version %1").arg(unit.version().c_str()), Role::Secondary);
}

}  // namespace

PairDrawing::PairDrawing(const Runner& runner) : runner_(runner) {
    setFixedHeight(kUnitHeight + kGap + kNoticeHeight);
    connect(&runner, &Runner::changed, this, [this] {
        setAccessibleName(translated(runner_.state().station.condition()));
        update();
    });
}

void PairDrawing::paintEvent(QPaintEvent*) {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    if (!runner_.state().heard)
        return write(painter, rect(), tr("Asking the station…"), Role::Secondary, false, Qt::AlignHCenter);
    const StationView& station = runner_.state().station;
    const double unitWidth = (width() - kLinkWidth) / 2.0;
    for (std::size_t index = 0; index < std::min<std::size_t>(station.units.size(), 2); ++index) {
        drawUnit(painter, {index == 0 ? 0 : unitWidth + kLinkWidth, 0, unitWidth, kUnitHeight}, station.units[index],
                 station);
    }
    if (station.units.size() == 2) {
        const bool joined = station.synchronized();
        const QRectF above(unitWidth, kUnitHeight / 2.0 - 24, kLinkWidth, 22);
        painter.setPen(QPen(Theme::color(joined ? Role::Secondary : Role::Warning), joined ? 2 : 1,
                            joined ? Qt::SolidLine : Qt::DashLine));
        painter.drawLine(QLineF(above.left(), kUnitHeight / 2.0, above.right(), kUnitHeight / 2.0));
        write(painter, above, joined ? tr("synchronized") : tr("not synchronized"),
              joined ? Role::Secondary : Role::Warning, false, Qt::AlignHCenter);
    }

    const QRectF notice(0, kUnitHeight + kGap, width(), kNoticeHeight);
    if (station.redundant()) {
        return write(painter, notice,
                     tr("The pair is redundant: unit %1 can take over.").arg(station.standby()->name.c_str()),
                     Role::Secondary, false, Qt::AlignHCenter);
    }
    const UnitView* active = station.active();
    painter.setPen(Qt::NoPen);
    painter.setBrush(Theme::color(active != nullptr ? Role::Warning : Role::Fault));
    painter.drawRoundedRect(notice, 4, 4);
    write(painter, notice,
          active != nullptr
              ? tr("No redundancy: if unit %1 fails now, control is interrupted.").arg(active->name.c_str())
              : tr("No unit is known to be in control."),
          Role::Base, true, Qt::AlignHCenter);
}

StageList::StageList() { setFixedWidth(250); }

void StageList::setStages(const QStringList& titles, int done, int current) {
    titles_ = titles;
    done_ = done;
    current_ = current;
    setAccessibleName(titles.value(current));
    update();
}

void StageList::paintEvent(QPaintEvent*) {
    constexpr double kRow = 40, kRadius = 8, kAxis = 22;
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    for (int index = 0; index < titles_.size(); ++index) {
        const QPointF centre(kAxis, kRow * (index + 0.6));
        const bool done = index < done_, current = index == current_;
        painter.setPen(Theme::color(Role::Border));
        if (index > 0) painter.drawLine(centre - QPointF(0, kRadius), centre - QPointF(0, kRow - kRadius));
        const QColor colour = Theme::color(current ? Role::Selection : done ? Role::Secondary : Role::Border);
        painter.setPen(QPen(colour, 1.5));
        painter.setBrush(done ? colour : Theme::color(Role::Base));
        painter.drawEllipse(centre, kRadius, kRadius);
        painter.setBrush(colour);
        if (current) painter.drawEllipse(centre, kRadius / 2.5, kRadius / 2.5);
        painter.setPen(QPen(Theme::color(Role::Base), 1.8));
        if (done) painter.drawPolyline(QPolygonF({{-3.5, 0}, {-1, 3}, {3.5, -3}}).translated(centre));
        const QRectF text(2 * kAxis, centre.y() - kRow / 2, width() - 2 * kAxis, kRow);
        write(painter, text, titles_[index], current ? Role::Selection : done ? Role::Text : Role::Secondary);
    }
}

}  // namespace bumpless::upgrade
