#include "monitor/views/trends/curve.h"

#include <cmath>

namespace bumpless {

std::vector<Stroke> strokesOf(const trends::Series& series, trends::Time origin) {
    const bool stepped = series.scalar < bytecode::Scalar::F32;
    std::vector<Stroke> strokes;
    const trends::Interval* previous = nullptr;
    for (const trends::Interval& interval : series.intervals) {
        const trends::Summary& summary = interval.summary;
        if (!std::isfinite(summary.min) || !std::isfinite(summary.max)) {
            previous = nullptr;
            continue;
        }
        // Whole intervals without a record lie between the two.
        const bool apart = previous && interval.start > previous->start + series.interval &&
                           interval.start - previous->summary.lastTime > trends::longestStep(series.period);
        if (!previous || apart) strokes.emplace_back();
        previous = &interval;

        Stroke& stroke = strokes.back();
        const auto start = static_cast<double>(interval.start - origin),
                   end = static_cast<double>(summary.lastTime - origin);
        const auto add = [&](double x, double y) {
            const qsizetype count = stroke.size();
            if (count >= 1 && stroke.last() == QPointF(x, y)) return;
            // A level stretch needs only its ends.
            if (count >= 2 && stroke[count - 1].y() == y && stroke[count - 2].y() == y) stroke.removeLast();
            stroke.append({x, y});
        };
        const double last = std::isnan(summary.last) ? summary.max : summary.last;
        if (stepped && !stroke.isEmpty()) add(end, stroke.last().y());
        const bool endsHigh = summary.max - last < last - summary.min;
        add(stepped || summary.count == 1 ? end : start, endsHigh ? summary.min : summary.max);
        add(end, endsHigh ? summary.max : summary.min);
        if (stepped) add(end, last);
    }
    for (Stroke& stroke : strokes) {
        if (stroke.size() == 1) stroke.prepend(stroke[0] - QPointF(static_cast<double>(series.interval), 0));
    }
    return strokes;
}

}  // namespace bumpless
