#include "monitor/views/trends/plot_chart.h"

#include <QGraphicsLayout>
#include <QGuiApplication>
#include <QLineSeries>
#include <QValueAxis>
#include <cmath>

#include "monitor/views/trends/curve.h"
#include "monitor/views/trends/scales.h"
#include "resources/theme/pens.h"

namespace bumpless {
namespace {

constexpr double kHeadroom = 7, kTickDistance = 28, kPulseHeight = 11;
/// Qt Charts cannot break a line, so each stroke is a series. Further ones are joined.
constexpr std::size_t kMostStrokes = 48;

bool isBool(const trends::Series& series) { return series.scalar == bytecode::Scalar::Bool; }

}  // namespace

PlotChart::PlotChart(trends::Plot pens, bool fineLines)
    : pens_(std::move(pens)), fineLines_(fineLines), time_(new QValueAxis) {
    legend()->hide();
    setBackgroundVisible(false);
    setMargins({});
    layout()->setContentsMargins(0, 0, 0, 0);
    setMinimumSize(1, 1);
    // Visible axes would lay the chart out anew for every frame, so the canvas draws them.
    time_->setVisible(false);
    addAxis(time_, Qt::AlignBottom);
    for (std::size_t i = 0; i < pens_.size(); ++i) {
        curves_.push_back({new QValueAxis});
        curves_.back().scale->setVisible(false);
        addAxis(curves_.back().scale, Qt::AlignLeft);
    }
}

/// Pens with the same unit share the ends that follow their values.
PlotChart::Range PlotChart::rangeOf(std::size_t pen, std::span<const trends::Series> series, int ticks) const {
    constexpr double kLargest = 1e300;
    const trends::Pen& own = pens_[pen];
    Range range{kLargest, -kLargest};
    for (std::size_t i = 0; i < pens_.size(); ++i) {
        if (isBool(series[i]) || pens_[i].unit != own.unit) continue;
        for (const auto& [start, summary] : series[i].intervals) {
            if (std::abs(summary.min) < kLargest) range.low = std::min(range.low, summary.min);
            if (std::abs(summary.max) < kLargest) range.high = std::max(range.high, summary.max);
        }
    }
    if (range.low > range.high) range = {0, 1};
    range = {own.min.value_or(std::min(range.low, own.max.value_or(kLargest))),
             own.max.value_or(std::max(range.high, own.min.value_or(-kLargest)))};
    if (const double size = std::abs(range.high); range.high - range.low <= size * 1e-9 + 1e-9) {
        const double room = std::max(size / 100, 1.0);
        range = {range.low - (own.min ? 0 : room), range.high + (own.max && !own.min ? 0 : room)};
    }
    const double step = roundStep((range.high - range.low) / ticks);
    return {own.min ? range.low : std::floor(range.low / step) * step,
            own.max ? range.high : std::ceil(range.high / step) * step};
}

void PlotChart::display(std::span<const trends::Series> series, Time from, Time until, const QRectF& area,
                        std::optional<std::size_t> labelled) {
    if (geometry() != area) {
        setGeometry(area);
        setPlotArea(QRectF({}, area.size()));
        layout()->activate();
    }
    time_->setRange(0, static_cast<double>(until - from));

    const auto lanes = static_cast<double>(std::ranges::count_if(series, isBool));
    const double floor = lanes * kLaneHeight + kHeadroom, height = std::max(area.height() - floor - kHeadroom, 1.0);
    const int ticks = std::clamp(static_cast<int>(height / kTickDistance), 2, 8);
    if (labelled && isBool(series[*labelled])) labelled.reset();
    std::vector<Range> ranges;
    labels_.clear();
    double lane = lanes;
    for (std::size_t i = 0; i < pens_.size(); ++i) {
        const Range range = isBool(series[i]) ? Range{0, 1} : rangeOf(i, series, ticks);
        const double bottom = isBool(series[i]) ? --lane * kLaneHeight + kHeadroom - 1.5 : floor;
        const double perPixel = (range.high - range.low) / (isBool(series[i]) ? kPulseHeight : height);
        curves_[i].scale->setRange(range.low - bottom * perPixel, range.low + (area.height() - bottom) * perPixel);
        draw(i, series[i], from, until);
        if (isBool(series[i])) continue;

        ranges.push_back(range);
        if (!labelled) labelled = i;
        if (labelled != i) continue;
        const double step =
            std::max(roundStep((range.high - range.low) / ticks), series[i].scalar < bytecode::Scalar::F32 ? 1.0 : 0);
        for (double n = std::ceil(range.low / step - 1e-6); n <= range.high / step + 1e-6; ++n) {
            labels_.push_back({area.bottom() - bottom - (n * step - range.low) / perPixel,
                               QString::number(n * step + 0.0, 'g', std::abs(n * step) < 1e7 ? 7 : 3)});
        }
    }
    labelledPen_ = std::ranges::adjacent_find(ranges, std::not_equal_to()) == ranges.end() ? std::nullopt : labelled;
}

void PlotChart::draw(std::size_t pen, const trends::Series& series, Time from, Time until) {
    std::vector<Stroke> strokes = strokesOf(series, from);
    for (std::size_t i = kMostStrokes; i < strokes.size(); ++i) strokes[kMostStrokes - 1].append(strokes[i]);
    strokes.resize(std::min(strokes.size(), kMostStrokes));
    Curve& curve = curves_[pen];
    // A pen is one dot wide. Where dots are small, a second line beside it is far quicker than a wider pen.
    if (const double dot = 1 / qGuiApp->devicePixelRatio(); dot < 0.7 && !fineLines_) {
        const QPointF step(dot * time_->max() / size().width(),
                           dot * (curve.scale->max() - curve.scale->min()) / size().height());
        for (std::size_t i = 0, count = strokes.size(); i < count; ++i) {
            for (QPointF& point : strokes.emplace_back(Stroke(strokes[i]))) point += step;
        }
    }
    while (curve.strokes.size() < strokes.size()) {
        auto* line = new QLineSeries;
        addSeries(line);
        line->setName(QString::fromStdString(pens_[pen].variable));
        line->setPen(trendPen(pen));
        line->attachAxis(time_);
        line->attachAxis(curve.scale);
        curve.strokes.push_back(line);
    }
    strokes.resize(curve.strokes.size());

    // Qt Charts draws nothing at all once a point lies too many pixels away.
    const double reach = 1000 * (curve.scale->max() - curve.scale->min()), span = static_cast<double>(until - from);
    for (std::size_t i = 0; i < strokes.size(); ++i) {
        for (QPointF& point : strokes[i]) {
            point = {std::clamp(point.x(), -1000 * span, 1000 * span),
                     std::clamp(point.y(), curve.scale->min() - reach, curve.scale->max() + reach)};
        }
        if (!strokes[i].isEmpty() || curve.strokes[i]->count() > 0) curve.strokes[i]->replace(strokes[i]);
    }
}

}  // namespace bumpless
