#pragma once

#include <QWidget>
#include <span>

#include "monitor/delay/run.h"

namespace bumpless {

/// To the microsecond, and never "-0.000".
QString delayText(double ms);

/// How the delays of one or two runs are spread, over the same bins. Heights are shares, so lengths may differ.
class DelayHistogram : public QWidget {
    Q_OBJECT

public:
    struct Series {
        QString label;
        delay::Statistics figures;
        std::vector<double> percent;  ///< for each bin
    };
    /// Bin i is centred on (first + i) × widthMs, so that no delay at all lies in the middle of one.
    struct Bins {
        double widthMs = 1;
        std::int64_t first = 0;
        std::vector<Series> series;
    };

    DelayHistogram();

    void setRuns(std::span<const delay::Run> runs);
    const Bins& bins() const { return bins_; }
    void setLogarithmic(bool on);
    /// What shows while there is no run.
    void setHint(const QString& hint);

protected:
    void paintEvent(QPaintEvent* event) override;

private:
    Bins bins_;
    bool logarithmic_ = false;
    QString hint_;
};

}  // namespace bumpless
