#pragma once

#include <QChart>
#include <span>

#include "monitor/historian/setup.h"

class QLineSeries;
class QValueAxis;

namespace bumpless {

/// One plot: its pens' curves, each on its own scale. BOOLs lie in lanes at the bottom.
class PlotChart : public QChart {
public:
    static constexpr int kLaneHeight = 19;

    /// Fine lines are one dot wide even where dots are small, which takes half the time.
    PlotChart(trends::Plot pens, bool fineLines);

    /// `series` has one for each pen. The scale that is labelled is that of the pen `labelled`, or the first with one.
    void display(std::span<const trends::Series> series, trends::Time from, trends::Time until, const QRectF& area,
                 std::optional<std::size_t> labelled);

    struct Label {
        double y;
        QString text;
    };
    /// Beside the plot area, as of the last display().
    const std::vector<Label>& labels() const { return labels_; }
    /// Whose they are, if the pens do not all share that scale.
    std::optional<std::size_t> labelledPen() const { return labelledPen_; }

private:
    struct Range {
        double low, high;
        bool operator==(const Range&) const = default;
    };
    struct Curve {
        QValueAxis* scale;
        std::vector<QLineSeries*> strokes = {};
    };

    Range rangeOf(std::size_t pen, std::span<const trends::Series> series, int ticks) const;
    void draw(std::size_t pen, const trends::Series& series, trends::Time from, trends::Time until);

    const trends::Plot pens_;
    const bool fineLines_;
    QValueAxis* time_;
    std::vector<Curve> curves_;
    std::vector<Label> labels_;
    std::optional<std::size_t> labelledPen_;
};

}  // namespace bumpless
