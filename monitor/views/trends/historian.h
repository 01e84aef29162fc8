#pragma once

#include <QThreadPool>
#include <QTimer>

#include "compiler/backend/symbols/symbols.h"
#include "monitor/client/target.h"
#include "monitor/historian/recorder/database.h"
#include "monitor/historian/setup.h"
#include "runtime/core/protocol/status.h"

namespace bumpless::trends {
class StationSource;
}
namespace bumpless::alarms {
class Monitor;
}

namespace bumpless {

/// The trend database and the alarms as views see them: with their setup, and without ever blocking on a read.
class Historian : public QObject {
    Q_OBJECT

public:
    /// Makes a change last, as one undo step with that title. It may throw std::runtime_error.
    using Keeper = std::function<void(const QString& title, const trends::Setup& setup)>;
    /// Runs on a worker, and returns what is then to be done on the window's thread.
    using Job = std::function<std::function<void()>(trends::Database& database, const std::stop_token& stop)>;

    explicit Historian(QObject* parent = nullptr);
    ~Historian() override;

    /// Follows the archive instead if another recorder has it.
    void record(const QString& archive, const client::Target& target);
    /// Throws std::runtime_error if it is not an archive.
    void follow(const QString& archive);
    void close();

    /// Null while it is closed.
    const trends::Database* database() const { return database_.get(); }
    bool isRecording() const { return source_ != nullptr; }
    const trends::Health& health() const { return health_; }
    /// What the user should know is wrong; usually nothing.
    QString problem() const;

    const trends::Setup& setup() const { return setup_; }
    void setSetup(const trends::Setup& setup);
    /// Says that the stored setup cannot be read, until the next setSetup(). No edit may then overwrite it.
    void setSetupProblem(const QString& problem);
    void setKeeper(Keeper keeper) { keeper_ = std::move(keeper); }
    /// A change by the user. Returns false, and signals failed(), if it is not valid.
    bool edit(const QString& title, const std::function<void(trends::Setup&)>& change);

    /// The application whose variables can be chosen; null if there is none.
    const std::shared_ptr<const symbols::Symbols>& symbols() const { return symbols_; }
    void setSymbols(std::shared_ptr<const symbols::Symbols> symbols);

    /// The result is dropped if `owner` goes or the database changes first. A failure is signalled.
    void run(QObject* owner, trends::Priority priority, Job job);

    /// Newest first.
    const std::vector<alarms::Alarm>& alarms() const { return alarms_; }
    /// Who is signed in, and where; nothing while there is no connection.
    void setAccount(std::optional<client::Target> station, protocol::Roles roles);
    bool mayAcknowledge() const { return (roles_ & (protocol::kOperator | protocol::kEngineer)) != 0; }
    /// Asks the station first, and signals failed() if it refuses.
    void acknowledge(const std::vector<alarms::Alarm>& alarms);

Q_SIGNALS:
    void databaseChanged();
    void setupChanged();
    void symbolsChanged();
    void alarmsChanged();
    /// The health and the problem have been read again.
    void checked();
    void failed(const QString& reason);
    void exported(const QString& path);

private:
    void opened();
    void check();

    std::unique_ptr<trends::Database> database_;
    std::unique_ptr<alarms::Monitor> monitor_;
    std::shared_ptr<trends::StationSource> source_;
    client::Target target_;
    trends::Setup setup_;
    QString setupProblem_;
    Keeper keeper_;
    std::shared_ptr<const symbols::Symbols> symbols_;
    trends::Health health_;
    std::vector<alarms::Alarm> alarms_;
    std::optional<client::Target> account_;
    protocol::Roles roles_ = protocol::kAllRoles;
    std::stop_source stop_, stopReports_;
    QThreadPool reports_, closing_;
    QThreadPool viewWorkers_, exportWorkers_;  // apart, so that exports cannot take every thread
    QTimer checks_;
};

}  // namespace bumpless
