#pragma once

#include <QElapsedTimer>
#include <QObject>
#include <array>

#include "monitor/views/trends/historian.h"

namespace bumpless {

using trends::Time;

/// The stretch of time that a view shows, with its data thinned to the view's width. It knows no widgets.
class TrendWindow : public QObject {
    Q_OBJECT

public:
    struct Cursor {
        Time time = 0;
        std::vector<std::optional<trends::Sample>> values = {};  ///< Exact; one for each name once they are read.
    };

    static constexpr Time kShortestSpan = 10, kLongestSpan = 732 * trends::kDay;

    explicit TrendWindow(Historian& historian);

    void setNames(std::vector<std::string> names);
    void setWidth(int pixels) { width_ = std::max(pixels, 1); }

    Time from() const { return until_ - span_; }
    Time until() const { return until_; }
    Time span() const { return span_; }
    bool isLive() const { return live_; }

    void goLive();
    /// Leaves live.
    void show(Time until, Time span);
    /// Holds the view on the two minutes round that time, or on the last two if it is recent.
    void showMoment(Time time);
    /// A live window stays live; any other keeps `anchor` in its place.
    void zoom(Time span, Time anchor);

    const std::optional<std::array<Cursor, 2>>& cursors() const { return cursors_; }
    void showCursors(bool shown);
    void moveCursor(std::size_t which, Time time);

    /// One for each name.
    const std::vector<trends::Series>& series() const { return series_; }
    const std::vector<trends::Mark>& marks() const { return marks_; }

    /// Call it for each frame: scrolls, and asks for what is missing. Returns whether there is anything new to draw.
    bool advance();

Q_SIGNALS:
    /// The span, being live, or having cursors.
    void modeChanged();

private:
    struct Extent {
        Time from = 0, until = 0, interval = 0;
    };

    Time newest() const;
    void forget();
    void fetch();
    void fetchCursors();

    Historian& historian_;
    std::vector<std::string> names_;
    int width_ = 1000;
    Time until_, span_ = trends::kMinute, drawnUntil_ = 0;
    bool live_ = true, anchored_ = false, changed_ = true;
    QElapsedTimer sinceFrame_;

    std::vector<trends::Series> series_;
    std::vector<trends::Mark> marks_;
    Extent held_;
    QElapsedTimer sinceFetch_;
    std::optional<std::array<Cursor, 2>> cursors_;
    bool fetching_ = false, fetchingCursors_ = false, cursorsMoved_ = false;
    std::unique_ptr<QObject> requests_;  // replacing it drops the answers that are under way
};

}  // namespace bumpless
