#include "monitor/views/trends/trend_window.h"

#include "monitor/views/trends/scales.h"

namespace bumpless {

using namespace trends;

namespace {

/// How far a followed archive may lag before its recorder counts as stopped.
constexpr Time kArchiveLag = 1300;
/// Marks come later than their records.
constexpr Time kMarksPeriod = 500;

std::vector<std::optional<Sample>> valuesAt(Database& database, const std::vector<std::string>& names, Time time) {
    std::vector<std::optional<Sample>> values;
    for (const std::string& name : names) {
        values.emplace_back();
        for (const Time period : {kSecond, kMinute, kHour}) {
            const Series series = database.read({{name}, time - longestStep(period), time + 1})[0];
            if (series.samples.empty()) continue;
            if (time - series.samples.back().time <= longestStep(series.period)) values.back() = series.samples.back();
            break;
        }
    }
    return values;
}

}  // namespace

TrendWindow::TrendWindow(Historian& historian) : historian_(historian), until_(trends::now()) {
    sinceFrame_.start();
    sinceFetch_.start();
    connect(&historian, &Historian::databaseChanged, this, [this] {
        anchored_ = false;
        forget();
    });
    forget();
}

void TrendWindow::forget() {
    requests_ = std::make_unique<QObject>();
    fetching_ = fetchingCursors_ = false;
    series_.assign(names_.size(), {});
    marks_.clear();
    held_ = {};
    if (cursors_) cursors_ = {Cursor{(*cursors_)[0].time}, Cursor{(*cursors_)[1].time}};
    changed_ = cursorsMoved_ = true;
}

void TrendWindow::setNames(std::vector<std::string> names) {
    if (std::exchange(names_, names) != names) forget();
}

void TrendWindow::goLive() {
    live_ = changed_ = true;
    anchored_ = false;
    cursors_.reset();
    Q_EMIT modeChanged();
}

void TrendWindow::show(Time until, Time span) {
    live_ = false;
    span_ = std::clamp(span, kShortestSpan, kLongestSpan);
    until_ = std::max(until, span_ + kDay);
    changed_ = true;
    Q_EMIT modeChanged();
}

void TrendWindow::showMoment(Time time) { show(std::clamp(newest(), time + kSecond, time + kMinute), 2 * kMinute); }

Time TrendWindow::newest() const { return historian_.database() ? historian_.database()->latest() : 0; }

void TrendWindow::zoom(Time span, Time anchor) {
    span = std::clamp(span, kShortestSpan, kLongestSpan);
    const double share = static_cast<double>(until_ - anchor) / static_cast<double>(span_);
    // A wider view reaches into the past rather than the future.
    if (!live_)
        return show(std::min<Time>(anchor + qRound64(share * static_cast<double>(span)), std::max(until_, newest())),
                    span);
    span_ = span;
    changed_ = true;
    Q_EMIT modeChanged();
}

void TrendWindow::showCursors(bool shown) {
    cursors_.reset();
    if (shown) cursors_ = {Cursor{from() + span_ / 3}, Cursor{until_ - span_ / 3}};
    cursorsMoved_ = true;
    show(until_, span_);
}

void TrendWindow::moveCursor(std::size_t which, Time time) {
    (*cursors_)[which].time = time;
    changed_ = cursorsMoved_ = true;
}

bool TrendWindow::advance() {
    const Time elapsed = sinceFrame_.restart();
    const Time latest = newest();
    if (live_ && latest > 0) {
        // It glides at this machine's pace, but keeps to the controller's clock.
        until_ = std::exchange(anchored_, true) ? std::max(until_ + elapsed, latest) : latest;
        if (!historian_.isRecording()) until_ = std::min(until_, latest + std::min(kArchiveLag, span_ / 10));
    }
    if (historian_.database()) {
        fetch();
        fetchCursors();
    }
    if (!std::exchange(changed_, false) && std::abs(until_ - drawnUntil_) * width_ * 2 < span_) return false;
    drawnUntil_ = until_;
    return true;
}

void TrendWindow::fetch() {
    // With a margin, so that curves run on to the edges.
    const Time interval = roundDuration(static_cast<double>(span_) / width_);
    Time margin = 2 * interval + longestStep(historian_.setup().period);
    for (const Series& each : series_) margin = std::max(margin, longestStep(each.period));
    const Extent wanted{roundDown(std::max<Time>(from() - margin, 0), interval),
                        std::min(until_ + margin, historian_.database()->latest() + 1), interval};
    const bool goesOn = interval == held_.interval && wanted.from >= held_.from && wanted.from <= held_.until;
    const bool isHeld = goesOn && wanted.until <= held_.until;
    if (fetching_ || (isHeld && sinceFetch_.elapsed() < kMarksPeriod)) return;

    fetching_ = true;
    sinceFetch_.restart();
    const Query query{isHeld ? std::vector<std::string>() : names_,
                      goesOn ? roundDown(held_.until, interval) : wanted.from, wanted.until, interval,
                      live_ && goesOn ? Priority::Live : Priority::History};
    const auto accept = [=, this](const std::vector<Series>& fresh, const std::vector<Mark>& marks) {
        fetching_ = false;
        changed_ |= !isHeld || marks != marks_;
        marks_ = marks;
        if (isHeld) return;
        held_ = {wanted.from, std::max(wanted.from, wanted.until), interval};
        if (!goesOn) series_ = fresh;
        for (std::size_t i = 0; goesOn && i < series_.size(); ++i) {
            std::erase_if(series_[i].intervals,
                          [&](const Interval& each) { return each.start < wanted.from || each.start >= query.from; });
            series_[i].append(fresh[i]);
        }
    };
    // After a failure it stays `fetching_` until the names or the database change, so the failure is told once.
    historian_.run(requests_.get(), query.priority,
                   [=, own = query, end = until_](Database& database, const std::stop_token& stop) mutable {
                       own.stop = stop;
                       return std::bind(accept, database.read(own), database.marks(wanted.from, end + 1, own.priority));
                   });
}

void TrendWindow::fetchCursors() {
    if (!cursors_ || fetchingCursors_ || !std::exchange(cursorsMoved_, false)) return;
    fetchingCursors_ = true;
    historian_.run(requests_.get(), Priority::History,
                   [this, names = names_, read = *cursors_](Database& database, const std::stop_token&) mutable {
                       for (Cursor& each : read) each.values = valuesAt(database, names, each.time);
                       return [this, read] {
                           fetchingCursors_ = false;
                           changed_ = true;
                           for (std::size_t i = 0; cursors_ && i < read.size(); ++i)
                               (*cursors_)[i].values = read[i].values;
                       };
                   });
}

}  // namespace bumpless
