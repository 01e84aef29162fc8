#include "upgrade/wizard/runner.h"

#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"
#include "upgrade/procedure/steps.h"

namespace bumpless::upgrade {

Runner::Runner(client::Target target)
    : name_(target.name.c_str()),
      procedure_(std::move(target), {[this](const StationView& station) { publish(station); },
                                     [this](const Message& activity, double fraction) {
                                         QMetaObject::invokeMethod(
                                             this, [=, this] { Q_EMIT progressed(translated(activity), fraction); });
                                     }}) {
    worker_.setMaxThreadCount(1);
    connect(&clock_, &QTimer::timeout, this, &Runner::lookAgain);
    clock_.start(std::chrono::milliseconds(250));
    lookAgain();
}

Runner::~Runner() {
    worker_.clear();
    procedure_.interrupt();
    worker_.waitForDone();
}

void Runner::publish(const StationView& station) {
    const Goal& goal = procedure_.goal();
    State state{
        true, station, goal, runChecks(station, goal, nextStep(station)), procedure_.next(), procedure_.journal()};
    QMetaObject::invokeMethod(this, [this, state = std::move(state)] {
        state_ = state;
        Q_EMIT changed();
    });
}

void Runner::lookAgain() {
    if (busy() || std::exchange(looking_, true)) return;
    worker_.start([this] {
        QString error;
        try {
            procedure_.look();
        } catch (const std::exception& failure) {
            error = translated(messageOf(failure));
        }
        QMetaObject::invokeMethod(this, [this, error] {
            looking_ = false;
            if (error.isEmpty()) return;
            error_ = error;
            Q_EMIT changed();
        });
    });
}

void Runner::start(std::function<void()> job) {
    ++jobs_;
    error_.clear();
    Q_EMIT changed();
    worker_.start([this, job = std::move(job)] {
        QString error;
        try {
            job();
        } catch (const std::exception& failure) {
            error = translated(messageOf(failure));
            error.replace(0, 1, error.left(1).toUpper());
        }
        publish(procedure_.station());
        QMetaObject::invokeMethod(this, [this, error] {
            --jobs_;
            error_ = error;
            Q_EMIT changed();
        });
    });
}

void Runner::aimAt(std::function<Goal(const StationView&)> choose) {
    start([this, choose = std::move(choose)] { procedure_.aimAt(choose(procedure_.look())); });
}

void Runner::perform(Step step) {
    start([this, step] {
        if (!procedure_.perform(step))
            throw std::runtime_error(tr("the station has changed meanwhile, so nothing was done.").toStdString());
    });
}

void Runner::run(std::function<void(Procedure&)> job) {
    start([this, job = std::move(job)] { job(procedure_); });
}

void Runner::cancel() {
    start([this] { procedure_.cancel(); });
}

}  // namespace bumpless::upgrade
