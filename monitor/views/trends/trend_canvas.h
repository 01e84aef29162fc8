#pragma once

#include <QGraphicsView>

#include "monitor/views/trends/trend_window.h"

namespace bumpless {

class PlotChart;

/// Stacked plots with one time axis, and their legend beside them. trend_canvas_input.cpp has the mouse and the keys.
class TrendCanvas : public QGraphicsView {
    Q_OBJECT

public:
    struct PenPlace {
        std::size_t plot, pen;
        bool operator==(const PenPlace&) const = default;
    };

    explicit TrendCanvas(Historian& historian);

    TrendWindow& timeWindow() { return window_; }
    void setPlots(std::vector<trends::Plot> plots);
    /// What it says while it has no plots.
    void setHint(const QString& hint);

    /// Where all the plots are, and a pen's row in the legend.
    QRectF plotsArea() const;
    QRectF rowOf(PenPlace place) const;
    /// A row's cells: the last value, or the values at both cursors and their difference.
    QStringList valuesOf(PenPlace place) const;

    /// Brings the picture up to date. A timer calls it 25 times a second.
    void nextFrame();

Q_SIGNALS:
    /// `plot` is the number of plots for a new one.
    void dropped(const QStringList& names, std::size_t plot);
    void penActivated(PenPlace place);
    void penMenuRequested(PenPlace place, const QPoint& globalPosition);

protected:
    void drawBackground(QPainter* painter, const QRectF&) override;
    void drawForeground(QPainter* painter, const QRectF&) override;
    void resizeEvent(QResizeEvent* event) override;

    bool viewportEvent(QEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dragMoveEvent(QDragMoveEvent* event) override;
    void dragLeaveEvent(QDragLeaveEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    static constexpr double kRowHeight = 19, kMarksHeight = 22, kAxisHeight = 24;

    struct Band {
        PlotChart* chart;
        std::size_t firstSeries;
        QRectF area = {};
    };
    struct Grab {
        double x;
        Time until;
        std::optional<std::size_t> cursor;
    };

    void makeCharts();
    void arrange();
    void redraw();
    std::span<const trends::Series> seriesOf(std::size_t plot) const;
    double xOf(Time time) const;
    Time timeAt(double x) const;
    std::optional<PenPlace> penAt(const QPointF& point) const;
    std::optional<std::size_t> cursorAt(const QPointF& point) const;
    std::size_t dropPlaceAt(const QPointF& point) const;
    QString tipAt(const QPointF& point) const;
    void zoomBy(double factor, Time anchor);
    void drawLegend(QPainter& painter) const;
    void drawMarks(QPainter& painter) const;
    void drawCursors(QPainter& painter) const;

    TrendWindow window_;
    std::vector<trends::Plot> plots_;
    std::vector<Band> bands_;
    QString hint_;
    double legendWidth_ = 0;
    std::optional<PenPlace> selected_;
    std::optional<Grab> grab_;
    std::optional<std::size_t> dropPlace_;
};

}  // namespace bumpless
