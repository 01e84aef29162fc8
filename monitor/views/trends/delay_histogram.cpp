#include "monitor/views/trends/delay_histogram.h"

#include <QPainter>
#include <cmath>

#include "monitor/views/trends/scales.h"
#include "resources/theme/pens.h"
#include "resources/theme/theme.h"

namespace bumpless {
namespace {

using Bins = DelayHistogram::Bins;
using Role = Theme::Role;

constexpr double kMostBins = 100, kFinestBinMs = 0.001;

/// The second run differs by more than its colour.
QBrush brushOf(std::size_t run) {
    QColor colour = trendPen(run).color();
    if (run > 0) return {colour, Qt::BDiagPattern};
    colour.setAlpha(130);
    return colour;
}

class Drawing {
public:
    Drawing(QWidget& widget, const Bins& bins, bool logarithmic)
        : painter_(&widget), bins_(bins), logarithmic_(logarithmic), line_(widget.fontMetrics().lineSpacing()) {
        area_ =
            QRectF(widget.rect()).adjusted(4 * line_, (double(bins.series.size()) + 1.2) * line_, -24, -2.9 * line_);
        double least = 100, most = 0;
        for (const auto& series : bins.series) {
            for (const double share : series.percent) {
                if (share > 0) least = std::min(least, share);
                most = std::max(most, share);
            }
        }
        step_ = logarithmic ? 1 : roundStep(most / 4);
        // The rarest bin must still have some height.
        bottom_ = logarithmic ? std::floor(std::log10(least / 2)) : 0;
        top_ = logarithmic ? 2 : std::ceil(most / step_) * step_;
    }

    void drawAxes() {
        for (int tick = 0; bottom_ + tick * step_ <= top_ + step_ / 2; ++tick) {
            const double level = bottom_ + tick * step_, share = logarithmic_ ? std::pow(10, level) : level;
            const double y = yOf(share);
            rule({area_.left(), y, area_.right(), y});
            label({0, y - line_, area_.left() - 6, 2 * line_}, Qt::AlignRight, QString::number(share) + " %");
        }
        const double low = edge(0), high = edge(count());
        const double step = roundStep((high - low) / std::max(area_.width() / 70, 1.0));
        for (auto tick = std::int64_t(std::ceil(low / step)); double(tick) * step <= high; ++tick) {
            const double ms = double(tick) * step, x = xOf(ms);
            rule({x, tick == 0 ? area_.top() : area_.bottom(), x, area_.bottom() + 4});
            label({x - 50, area_.bottom() + 4, 100, line_}, Qt::AlignHCenter, QString::number(ms));
        }
        label({area_.left(), area_.bottom() + 1.4 * line_, area_.width(), line_}, Qt::AlignHCenter,
              DelayHistogram::tr("Reception delay, ms. Each bar is the share of the signals within %1 ms")
                  .arg(bins_.widthMs));
    }

    void drawRun(std::size_t run) {
        const DelayHistogram::Series& series = bins_.series[run];
        const QColor colour = trendPen(run).color();
        painter_.setPen(colour);
        painter_.setBrush(brushOf(run));
        for (std::size_t bin = 0; bin < count(); ++bin) {
            if (series.percent[bin] <= 0) continue;
            const double y = std::min(yOf(series.percent[bin]), area_.bottom() - 1);
            painter_.drawRect(QRectF(QPointF(xOf(edge(bin)), y), QPointF(xOf(edge(bin + 1)), area_.bottom())));
        }
        const QRectF key(area_.left(), (double(run) + 0.55) * line_, 16, line_ * 0.7);
        painter_.drawRect(key);
        const double maximum = xOf(series.figures.maximumMs);
        painter_.setPen(QPen(colour, 1, Qt::DashLine));
        painter_.drawLine(QLineF(maximum, area_.top(), maximum, area_.bottom()));
        const bool fitsBehind = maximum + 104 < area_.right();
        painter_.drawText(QRectF(maximum + (fitsBehind ? 4 : -104), area_.top() + double(run) * line_ + 2, 100, line_),
                          fitsBehind ? Qt::AlignLeft : Qt::AlignRight, DelayHistogram::tr("maximum"));

        const QString name = painter_.fontMetrics().elidedText(series.label, Qt::ElideRight, int(area_.width() / 3));
        painter_.setPen(Theme::color(Role::Text));
        painter_.drawText(QRectF(key.right() + 8, key.center().y() - line_, area_.width(), 2 * line_), Qt::AlignVCenter,
                          DelayHistogram::tr("%1: mean %2 ms, deviation %3 ms, maximum %4 ms")
                              .arg(name, delayText(series.figures.meanMs), delayText(series.figures.deviationMs),
                                   delayText(series.figures.maximumMs)));
    }

private:
    std::size_t count() const { return bins_.series.front().percent.size(); }
    double edge(std::size_t bin) const { return (double(bins_.first) + double(bin) - 0.5) * bins_.widthMs; }
    double xOf(double ms) const { return area_.left() + (ms - edge(0)) / (edge(count()) - edge(0)) * area_.width(); }
    double yOf(double share) const {
        const double level = logarithmic_ ? std::log10(share) : share;
        return area_.bottom() - (level - bottom_) / (top_ - bottom_) * area_.height();
    }

    void rule(const QLineF& line) {
        painter_.setPen(Theme::color(Role::Border));
        painter_.drawLine(line);
    }

    void label(const QRectF& box, Qt::Alignment alignment, const QString& text) {
        painter_.setPen(Theme::color(Role::Secondary));
        painter_.drawText(box, int(alignment | Qt::AlignVCenter), text);
    }

    QPainter painter_;
    const Bins& bins_;
    bool logarithmic_;
    double line_, bottom_, top_, step_;
    QRectF area_;
};

}  // namespace

QString delayText(double ms) { return QString::number(std::round(ms * 1000) / 1000 + 0.0, 'f', 3); }

DelayHistogram::DelayHistogram() {
    setBackgroundRole(QPalette::Base);
    setAutoFillBackground(true);
    setMinimumHeight(170);
    setAccessibleName(tr("Histogram of the reception delay"));
}

void DelayHistogram::setRuns(std::span<const delay::Run> runs) {
    double low = 0, high = 0;
    for (const delay::Run& run : runs) {
        const delay::Statistics figures = delay::statisticsOf(run);
        low = std::min(low, figures.minimumMs);
        high = std::max(high, figures.maximumMs);
    }
    bins_ = {roundStep(std::max((high - low) / kMostBins, kFinestBinMs)), 0, {}};
    const auto binOf = [this](double ms) { return std::llround(ms / bins_.widthMs); };
    bins_.first = binOf(low) - 1;
    for (const delay::Run& run : runs) {
        if (run.delaysNs.empty()) continue;
        std::vector<double> percent(binOf(high) + 2 - bins_.first);
        for (const std::int64_t ns : run.delaysNs)
            percent.at(binOf(double(ns) / 1e6) - bins_.first) += 100 / double(run.delaysNs.size());
        bins_.series.push_back({run.label.c_str(), delay::statisticsOf(run), std::move(percent)});
    }
    update();
}

void DelayHistogram::setLogarithmic(bool on) {
    logarithmic_ = on;
    update();
}

void DelayHistogram::setHint(const QString& hint) {
    if (std::exchange(hint_, hint) != hint) update();
}

void DelayHistogram::paintEvent(QPaintEvent*) {
    if (bins_.series.empty()) {
        QPainter painter(this);
        painter.setPen(Theme::color(Role::Secondary));
        return painter.drawText(rect().adjusted(20, 0, -20, 0), Qt::AlignCenter | Qt::TextWordWrap, hint_);
    }
    Drawing drawing(*this, bins_, logarithmic_);
    drawing.drawAxes();
    for (std::size_t run = 0; run < bins_.series.size(); ++run) drawing.drawRun(run);
}

}  // namespace bumpless
