#pragma once

#include <QThreadPool>
#include <QTimer>

#include "upgrade/procedure/procedure.h"

namespace bumpless::upgrade {

/// Runs a Procedure on its own thread, and keeps a copy of what it knows for the widgets. While it has nothing to do,
/// it keeps looking at the station.
class Runner : public QObject {
    Q_OBJECT

public:
    struct State {
        bool heard = false;  ///< The station has been looked at.
        StationView station;
        Goal goal;
        std::vector<Check> checks;
        std::optional<Step> next;
        std::optional<Journal> journal;
    };

    explicit Runner(client::Target target);
    ~Runner() override;

    const QString& stationName() const { return name_; }
    const State& state() const { return state_; }
    bool busy() const { return jobs_ > 0; }
    /// Of the latest job; empty if it went well.
    const QString& error() const { return error_; }
    bool ended() const { return state_.journal && !state_.next; }

    // Each of these waits for the one before it.
    void aimAt(std::function<Goal(const StationView&)> choose);
    void perform(Step step);
    void cancel();
    void run(std::function<void(Procedure&)> job);

Q_SIGNALS:
    void changed();
    void progressed(const QString& activity, double fraction);

private:
    void start(std::function<void()> job);
    void lookAgain();
    /// On the worker's thread.
    void publish(const StationView& station);

    QString name_, error_;
    State state_;
    int jobs_ = 0;
    bool looking_ = false;
    Procedure procedure_;
    QTimer clock_;
    QThreadPool worker_;
};

}  // namespace bumpless::upgrade
