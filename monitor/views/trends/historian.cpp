#include "monitor/views/trends/historian.h"

#include <QCoreApplication>
#include <QPointer>

#include "monitor/client/client.h"
#include "monitor/client/trust.h"
#include "monitor/historian/alarms/monitor.h"
#include "monitor/historian/recorder/station_source.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"
#include "runtime/core/protocol/access.h"

namespace bumpless {
namespace {

/// Empty also if the station cannot be asked, or knows no roles: alarms must be handled most of all when it is away.
QString refusalToAcknowledge(const client::Target& station, const std::vector<alarms::Alarm>& alarms,
                             const std::stop_token& stop) try {
    client::Client client(station, std::chrono::seconds(2));
    const std::stop_callback cancel(stop, [&] { client.cancel(); });
    for (const alarms::Alarm& alarm : alarms)
        client.request(protocol::FrameType::Acknowledge, protocol::encode(protocol::Acknowledgement{alarm.name}));
    return {};
} catch (const client::Error& error) {
    using Kind = client::Error::Kind;
    return error.kind() == Kind::Forbidden || error.kind() == Kind::Denied ? translated(messageOf(error)) : QString();
}

}  // namespace

Historian::Historian(QObject* parent) : QObject(parent) {
    viewWorkers_.setMaxThreadCount(4);
    reports_.setMaxThreadCount(1);
    connect(&checks_, &QTimer::timeout, this, &Historian::check);
}

Historian::~Historian() {
    blockSignals(true);
    if (!reports_.waitForDone(1000)) stopReports_.request_stop();
    reports_.waitForDone();
    QCoreApplication::sendPostedEvents(this, QEvent::MetaCall);  // acknowledgements that have just been allowed
    close();
}

void Historian::record(const QString& archive, const client::Target& target) {
    target_ = target;
    close();
    closing_.waitForDone();
    source_ = std::make_shared<trends::StationSource>(target_, setup_.variables(), setup_.period);
    const trends::Retention retention{setup_.keepDays * trends::kDay, setup_.maxMegabytes * trends::kMegabyte};
    try {
        database_ = std::make_unique<trends::Database>(archive.toStdString(),
                                                       trends::Database::Recording{source_, retention, false});
    } catch (const trends::ArchiveBusy&) {
        return follow(archive);
    }
    opened();
}

void Historian::follow(const QString& archive) {
    close();
    closing_.waitForDone();
    database_ = std::make_unique<trends::Database>(archive.toStdString());
    opened();
}

void Historian::opened() {
    monitor_ = std::make_unique<alarms::Monitor>(*database_, setup_.alarms);
    checks_.start(100);
    Q_EMIT databaseChanged();
    check();
}

void Historian::close() {
    source_.reset();
    if (!database_) return;
    std::exchange(stop_, {}).request_stop();
    viewWorkers_.waitForDone();
    exportWorkers_.waitForDone();
    checks_.stop();
    // They wait for their threads, and for the disk to take what is left.
    closing_.start([monitor = monitor_.release(), database = database_.release()] {
        delete monitor;
        delete database;
    });
    Q_EMIT databaseChanged();
    check();
}

void Historian::check() {
    health_ = database_ ? database_->health() : trends::Health{};
    auto now = monitor_ ? monitor_->log().alarms() : std::vector<alarms::Alarm>{};
    if (now != alarms_) {
        alarms_ = std::move(now);
        Q_EMIT alarmsChanged();
    }
    Q_EMIT checked();
}

QString Historian::problem() const {
    if (!setupProblem_.isEmpty()) return setupProblem_;
    if (!health_.archiveProblem.empty()) return tr("The archive fails: %1").arg(translated(health_.archiveProblem));
    if (!health_.sourceProblem.empty()) return tr("Not recorded: %1").arg(translated(health_.sourceProblem));
    return {};
}

void Historian::setSetup(const trends::Setup& setup) {
    setSetupProblem({});
    if (setup == setup_) return;
    const trends::Setup old = std::exchange(setup_, setup);
    const auto recording = [](const trends::Setup& each) {
        return std::tuple(each.period, each.keepDays, each.maxMegabytes);
    };
    if (source_ && recording(old) != recording(setup_)) {
        record(QString::fromStdString(database_->archive()), target_);
    } else if (source_) {
        source_->setNames(setup_.variables());
        monitor_->setDefinitions(setup_.alarms);
    }
    Q_EMIT setupChanged();
}

void Historian::setSetupProblem(const QString& problem) {
    setupProblem_ = problem;
    Q_EMIT checked();
}

bool Historian::edit(const QString& title, const std::function<void(trends::Setup&)>& change) try {
    if (!setupProblem_.isEmpty()) throw std::runtime_error(setupProblem_.toStdString());
    trends::Setup changed = setup_;
    change(changed);
    changed = checkedSetup(changed);
    if (keeper_ && changed != setup_) keeper_(title, changed);
    setSetup(changed);
    return true;
} catch (const std::runtime_error& error) {
    Q_EMIT failed(translated(messageOf(error)));
    return false;
}

void Historian::setSymbols(std::shared_ptr<const symbols::Symbols> symbols) {
    if (std::exchange(symbols_, symbols) != symbols) Q_EMIT symbolsChanged();
}

void Historian::run(QObject* owner, trends::Priority priority, Job job) {
    if (!database_) return;
    QThreadPool& workers = priority == trends::Priority::Export ? exportWorkers_ : viewWorkers_;
    workers.start([this, job = std::move(job), alive = QPointer(owner), stop = stop_.get_token()] {
        std::function<void()> then;
        try {
            then = job(*database_, stop);
        } catch (const std::exception& error) {
            then = [this, reason = translated(messageOf(error))] { Q_EMIT failed(reason); };
        }
        QMetaObject::invokeMethod(this, [then, alive, stop] {
            if (alive && !stop.stop_requested()) then();
        });
    });
}

void Historian::setAccount(std::optional<client::Target> station, protocol::Roles roles) {
    account_ = std::move(station);
    if (std::exchange(roles_, roles) != roles) Q_EMIT alarmsChanged();
}

void Historian::acknowledge(const std::vector<alarms::Alarm>& alarms) {
    if (!monitor_ || !mayAcknowledge()) return;
    const std::string user = account_ && signedInByName(*account_) ? account_->user : qgetenv("USER").toStdString();
    const auto keep = [this, alarms, user, time = trends::now(), archive = database_->archive()] {
        if (!monitor_ || database_->archive() != archive) return;
        for (const alarms::Alarm& alarm : alarms) monitor_->log().acknowledge(alarm.name, alarm.raised, user, time);
        check();
    };
    if (!account_ || account_->user.empty()) return keep();
    reports_.start([this, station = *account_, alarms, keep, stop = stopReports_.get_token()] {
        const QString refusal = refusalToAcknowledge(station, alarms, stop);
        QMetaObject::invokeMethod(this, [=, this] { refusal.isEmpty() ? keep() : Q_EMIT failed(refusal); });
    });
}

}  // namespace bumpless
