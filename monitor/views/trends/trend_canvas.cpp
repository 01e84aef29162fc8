#include "monitor/views/trends/trend_canvas.h"

#include "monitor/views/trends/plot_chart.h"
#include "monitor/views/trends/scales.h"
#include "resources/theme/pens.h"
#include "resources/theme/theme.h"

namespace bumpless {
namespace {

using Role = Theme::Role;
using trends::Mark;

constexpr int kFrameMs = 40;
constexpr double kScaleWidth = 54, kSpacing = 6, kSwatchWidth = 22, kValueWidth = 66, kLongestName = 170;

QFont smallFont(QFont font) {
    font.setPointSizeF(8.5);
    return font;
}

QString labelOf(const trends::Pen& pen) {
    return QString::fromStdString(pen.unit.empty() ? pen.variable : pen.variable + ", " + pen.unit);
}

}  // namespace

TrendCanvas::TrendCanvas(Historian& historian) : window_(historian) {
    setScene(new QGraphicsScene(this));
    scene()->setItemIndexMethod(QGraphicsScene::NoIndex);
    setFrameShape(NoFrame);
    setAlignment(Qt::AlignLeft | Qt::AlignTop);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setViewportUpdateMode(FullViewportUpdate);
    setRenderHint(QPainter::Antialiasing);
    setMouseTracking(true);
    setAcceptDrops(false);
    setMinimumSize(360, 140);
    auto* frames = new QTimer(this);
    frames->setTimerType(Qt::PreciseTimer);
    frames->start(kFrameMs);
    connect(frames, &QTimer::timeout, this, [this] {
        if (isVisible()) nextFrame();
    });
    connect(&Theme::instance(), &Theme::changed, this, &TrendCanvas::makeCharts);
}

void TrendCanvas::setPlots(std::vector<trends::Plot> plots) {
    if (plots == plots_) return;
    plots_ = std::move(plots);
    selected_.reset();
    window_.setNames(trends::Group{{}, plots_}.variables());
    makeCharts();
}

void TrendCanvas::setHint(const QString& hint) {
    if (std::exchange(hint_, hint) != hint) viewport()->update();
}

void TrendCanvas::makeCharts() {
    scene()->clear();
    bands_.clear();
    constexpr std::size_t kManyPens = 12;
    std::size_t first = 0, pens = 0;
    for (const trends::Plot& plot : plots_) pens += plot.size();
    for (const trends::Plot& plot : plots_) {
        bands_.push_back({new PlotChart(plot, pens >= kManyPens), std::exchange(first, first + plot.size())});
        scene()->addItem(bands_.back().chart);
    }
    redraw();
}

void TrendCanvas::nextFrame() {
    if (window_.advance()) redraw();
}

void TrendCanvas::resizeEvent(QResizeEvent* event) {
    QGraphicsView::resizeEvent(event);
    redraw();
}

std::span<const trends::Series> TrendCanvas::seriesOf(std::size_t plot) const {
    return std::span(window_.series()).subspan(bands_[plot].firstSeries, plots_[plot].size());
}

/// Each plot has room for its legend. Those that hold more than BOOLs share the rest.
void TrendCanvas::arrange() {
    const QFontMetricsF metrics(smallFont(font()));
    double names = 90, needed = kMarksHeight + kAxisHeight;
    std::vector<bool> grows;
    for (std::size_t i = 0; i < plots_.size(); ++i) {
        for (const trends::Pen& pen : plots_[i]) names = std::max(names, metrics.horizontalAdvance(labelOf(pen)) + 4);
        grows.push_back(
            std::ranges::any_of(seriesOf(i), [](auto& each) { return each.scalar != bytecode::Scalar::Bool; }));
        bands_[i].area.setHeight(std::max(plots_[i].size(), std::size_t(grows[i] ? 2 : 1)) * kRowHeight + 4);
        needed += bands_[i].area.height() + (i > 0 ? kSpacing : 0);
    }
    const QSizeF size(viewport()->width(), std::max<double>(viewport()->height(), needed));
    const double fixed = 2 * kSpacing + kSwatchWidth + kValueWidth * (window_.cursors() ? 3 : 1);
    legendWidth_ = std::round(fixed + std::clamp(size.width() * 0.55 - fixed, 40.0, std::min(names, kLongestName)));
    setSceneRect({{}, size});

    const double spare = (size.height() - needed) / std::max<double>(1, std::ranges::count(grows, true));
    double y = kMarksHeight;
    for (std::size_t i = 0; i < plots_.size(); ++i) {
        const double height = bands_[i].area.height() + (grows[i] ? std::floor(spare) : 0);
        bands_[i].area = {kScaleWidth, y, std::max(size.width() - kScaleWidth - legendWidth_, 10.0), height};
        y += height + kSpacing;
    }
}

void TrendCanvas::redraw() {
    arrange();
    window_.setWidth(static_cast<int>(plotsArea().width()));
    for (std::size_t i = 0; i < bands_.size(); ++i) {
        bands_[i].chart->display(seriesOf(i), window_.from(), window_.until(), bands_[i].area,
                                 selected_ && selected_->plot == i ? std::optional(selected_->pen) : std::nullopt);
    }
    viewport()->update();
}

QRectF TrendCanvas::plotsArea() const {
    return bands_.empty() ? sceneRect() : bands_.front().area | bands_.back().area;
}

QRectF TrendCanvas::rowOf(PenPlace place) const {
    const QRectF& area = bands_[place.plot].area;
    return {area.right() + kSpacing, area.top() + 2 + static_cast<double>(place.pen) * kRowHeight,
            legendWidth_ - 2 * kSpacing, kRowHeight};
}

double TrendCanvas::xOf(Time time) const {
    const QRectF area = plotsArea();
    return area.left() +
           area.width() * static_cast<double>(time - window_.from()) / static_cast<double>(window_.span());
}

Time TrendCanvas::timeAt(double x) const {
    const QRectF area = plotsArea();
    return window_.from() + qRound64((x - area.left()) / area.width() * static_cast<double>(window_.span()));
}

QStringList TrendCanvas::valuesOf(PenPlace place) const {
    const QString none = "–";
    const std::size_t index = bands_[place.plot].firstSeries + place.pen;
    if (!window_.cursors()) {
        const trends::Series& series = window_.series()[index];
        const auto after = std::ranges::upper_bound(series.intervals, window_.until(), {}, &trends::Interval::start);
        if (after == series.intervals.begin()) return {none};
        // An old value must not pass for a present one.
        const Time allowed = trends::longestStep(series.period) + series.interval + (window_.isLive() ? 2000 : 0);
        const trends::Summary& summary = std::prev(after)->summary;
        return {window_.until() - summary.lastTime > allowed ? none : valueText(summary.last, series.scalar)};
    }
    QStringList cells;
    std::vector<trends::Sample> found;
    for (const TrendWindow::Cursor& cursor : *window_.cursors()) {
        const auto sample = index < cursor.values.size() ? cursor.values[index] : std::nullopt;
        cells << (sample ? valueText(sample->value(), sample->scalar) : none);
        if (sample && sample->scalar != bytecode::Scalar::Bool) found.push_back(*sample);
    }
    return cells << (found.size() == 2 ? valueText(found[1].value() - found[0].value(), found[1].scalar) : QString());
}

void TrendCanvas::drawBackground(QPainter* painter, const QRectF&) {
    painter->save();
    painter->setRenderHint(QPainter::Antialiasing, false);
    painter->fillRect(sceneRect(), Theme::color(bands_.empty() ? Role::Base : Role::Surface));
    painter->setPen(Theme::color(Role::Secondary));
    painter->setFont(font());
    if (bands_.empty()) {
        painter->drawText(sceneRect().adjusted(40, 0, -40, 0), Qt::AlignCenter | Qt::TextWordWrap, hint_);
        return painter->restore();
    }

    painter->setFont(smallFont(font()));
    const QRectF all = plotsArea();
    const std::vector<Tick> ticks = timeTicks(window_.from(), window_.until(), static_cast<int>(all.width() / 88));
    for (const Tick& tick : ticks) {
        const QRectF box(xOf(tick.time) - 45, all.bottom(), 90, kAxisHeight);
        if (box.center().x() < all.right() - 28) painter->drawText(box, Qt::AlignCenter, tick.label);
    }
    // Thin rectangles are much quicker to draw than lines.
    const QColor grid = Theme::color(Role::Surface);
    for (const Band& band : bands_) {
        painter->fillRect(band.area.adjusted(-1, -1, 1, 1), Theme::color(Role::Border));
        painter->fillRect(band.area, Theme::color(Role::Base));
        for (const Tick& tick : ticks)
            painter->fillRect(QRectF(xOf(tick.time), band.area.top(), 1, band.area.height()), grid);
        const auto pen = band.chart->labelledPen();
        for (const auto& [y, text] : band.chart->labels()) {
            painter->fillRect(QRectF(band.area.left(), std::floor(y), band.area.width(), 1), grid);
            painter->setPen(pen ? trendPen(*pen).color() : Theme::color(Role::Secondary));
            painter->drawText(QRectF(0, y - 8, kScaleWidth - 5, 16), Qt::AlignRight | Qt::AlignVCenter, text);
        }
    }
    drawMarks(*painter);
    drawLegend(*painter);
    painter->restore();
}

void TrendCanvas::drawLegend(QPainter& painter) const {
    const QFont text = smallFont(font()), digits = smallFont(Theme::codeFont());
    const auto drawCells = [&](QRectF row, const QStringList& cells) {
        for (auto cell = cells.rbegin(); cell != cells.rend(); ++cell) {
            painter.drawText(row, Qt::AlignRight | Qt::AlignVCenter, *cell);
            row.setRight(row.right() - kValueWidth);
        }
        return row;
    };
    for (std::size_t plot = 0; plot < plots_.size(); ++plot) {
        for (std::size_t pen = 0; pen < plots_[plot].size(); ++pen) {
            const QRectF row = rowOf({plot, pen});
            if (selected_ == PenPlace{plot, pen})
                painter.fillRect(row.adjusted(-2, 0, 3, 0), Theme::color(Role::SelectionFill));
            QPen swatch = trendPen(pen);
            swatch.setWidth(2);
            painter.setPen(swatch);
            painter.drawLine(QLineF(row.left() + 2, row.center().y(), row.left() + kSwatchWidth - 7, row.center().y()));
            painter.setPen(Theme::color(Role::Text));
            painter.setFont(digits);
            const QRectF name = drawCells(row, valuesOf({plot, pen})).adjusted(kSwatchWidth, 0, 0, 0);
            painter.setFont(text);
            painter.drawText(name, Qt::AlignVCenter,
                             QFontMetricsF(text).elidedText(labelOf(plots_[plot][pen]), Qt::ElideLeft, name.width()));
        }
    }

    painter.setPen(Theme::color(Role::Secondary));
    const QRectF head(rowOf({0, 0}).left(), 0, rowOf({0, 0}).width(), kMarksHeight);
    const QRectF foot(head.left(), plotsArea().bottom(), head.width(), kAxisHeight);
    if (const auto& cursors = window_.cursors()) {
        drawCells(head, {"A", "B", "B − A"});
        drawCells(foot, {tr("B − A = %1").arg(durationText((*cursors)[1].time - (*cursors)[0].time))});
    } else {
        drawCells(foot, {momentText(window_.until())});
    }
}

void TrendCanvas::drawMarks(QPainter& painter) const {
    const QRectF all = plotsArea();
    // Where the last label began. The newest marks get theirs first, unless the cursors need the room.
    double free = window_.cursors() ? 0 : sceneRect().right();
    for (auto mark = window_.marks().rbegin(); mark != window_.marks().rend(); ++mark) {
        const double left = std::max(xOf(mark->time), all.left()), right = std::min(xOf(mark->until), all.right());
        if (left > right) continue;
        if (mark->kind == Mark::Kind::Gap) {
            for (const Band& band : bands_) {
                painter.fillRect(QRectF(left, band.area.top(), std::max(right - left, 1.0), band.area.height()),
                                 QBrush(Theme::color(Role::Border), Qt::BDiagPattern));
            }
            continue;
        }
        const QColor colour = Theme::color(mark->kind == Mark::Kind::Alarm ? Role::Warning : Role::Secondary);
        painter.setPen(QPen(colour, 1, mark->kind == Mark::Kind::Alarm ? Qt::DashLine : Qt::DotLine));
        painter.drawLine(QLineF(left, 5, left, all.bottom()));
        const QString text =
            painter.fontMetrics().elidedText(markText(*mark), Qt::ElideRight, static_cast<int>(free - left - 8));
        if (text.size() > 3) painter.drawText(QRectF(left + 4, 0, free - left, kMarksHeight), Qt::AlignVCenter, text);
        free = std::min(free, left);
    }
}

void TrendCanvas::drawCursors(QPainter& painter) const {
    const QRectF all = plotsArea();
    painter.setFont(smallFont(font()));
    const auto& cursors = *window_.cursors();
    for (std::size_t i = 0; i < cursors.size(); ++i) {
        const double x = std::round(xOf(cursors[i].time));
        if (x < all.left() || x > all.right()) continue;
        const QString moment = momentText(cursors[i].time, true);
        const QString text =
            QString(i == 0 ? "A  " : "B  ") + (window_.span() < trends::kDay ? moment.mid(11) : moment.left(16));
        // The flags point away from each other.
        QRectF flag(x, 2, painter.fontMetrics().horizontalAdvance(text) + 10, kMarksHeight - 3);
        if (std::pair(cursors[i].time, i) < std::pair(cursors[1 - i].time, 1 - i))
            flag.moveRight(std::max(x + 1, flag.width()));
        painter.fillRect(flag, Theme::color(Role::Selection));
        painter.fillRect(QRectF(x, 2, 1, all.bottom() - 2), Theme::color(Role::Selection));
        painter.setPen(Theme::color(Role::Base));
        painter.drawText(flag, Qt::AlignCenter, text);
    }
}

void TrendCanvas::drawForeground(QPainter* painter, const QRectF&) {
    painter->save();
    if (window_.cursors() && !bands_.empty()) drawCursors(*painter);
    if (dropPlace_ && !bands_.empty()) {
        const QRectF all = plotsArea();
        const QRectF strip(all.left(), all.bottom() + 2, all.width(), kAxisHeight - 4);
        painter->fillRect(strip, Theme::color(Role::SelectionFill));
        painter->setPen(Theme::color(Role::Text));
        painter->drawText(strip, Qt::AlignCenter, tr("Drop here for a new plot"));
        painter->setPen(QPen(Theme::color(Role::Selection), 2));
        painter->drawRect(*dropPlace_ < bands_.size() ? bands_[*dropPlace_].area : strip);
    }
    painter->restore();
}

}  // namespace bumpless
