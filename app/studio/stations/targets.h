#pragma once

#include <QThreadPool>
#include <array>
#include <functional>
#include <optional>

#include "app/local_station/kind.h"
#include "monitor/client/target.h"

namespace bumpless {

class Session;

/// What tells one station from another: its folder, its addresses or its serial port.
QString placeOf(const client::Target& target);

/// The stations that this workstation knows. It remembers each one that the session reaches, and runs local ones.
class Targets : public QObject {
    Q_OBJECT

public:
    enum class Reach { Folder, Network, Serial };
    /// Of a local station's processes. Of other stations nothing is known until one connects.
    enum class State { Unknown, Stopped, Starting, Running, Stopping };
    struct Entry {
        Reach reach = Reach::Folder;
        QString place, name;
        std::optional<station::Kind> kind = {};
        QString user = {};
        bool builtIn = false;  ///< It is always listed, and ends with the workstation that started it.
        State state = State::Unknown;
        QString problem = {};
        QStringList remarks = {};
    };

    /// The controller's programs are in `programFolder`, or else beside this one.
    Targets(Session& session, const QString& programFolder);
    ~Targets() override;

    const QList<Entry>& entries() const { return entries_; }
    const Entry* find(const QString& place) const;
    /// Of the built-in single unit or pair.
    static QString builtInPlace(station::Kind kind);
    /// What this computer lacks to run that kind, and the command that adds it. Nothing before the first survey.
    const std::optional<QString>& missing(station::Kind kind) const { return missing_[std::size_t(kind)]; }
    /// Looks at the local stations and at what is installed, in the background.
    void survey();

    /// Makes a station in a new or empty folder. Throws std::runtime_error.
    QString create(const QString& folder, station::Kind kind);
    void rename(const QString& place, const QString& name);
    /// Only from the list.
    void forget(const QString& place);

    /// Calls `ready` once the station answers, with whether it had to be started.
    void start(const QString& place, const std::function<void(bool)>& ready);
    void stop(const QString& place);
    /// Throws std::runtime_error.
    void connectToFolder(const QString& folder);
    /// Opens the session, under the name that the station has in the list.
    void connectTo(client::Target target);

Q_SIGNALS:
    void changed();
    void failed(const QString& reason);

private:
    Entry* entryAt(const QString& place);
    void load();
    void save();
    void followSession();
    void work(const QString& place, State meanwhile, std::function<bool()> job, std::function<void(bool)> done);

    Session& session_;
    std::string programFolder_;
    QList<Entry> entries_;
    std::array<std::optional<QString>, std::size(station::kKinds)> missing_;
    QStringList startedBuiltIns_;
    QString connected_;
    bool surveying_ = false;
    int jobsEnded_ = 0;
    QThreadPool workers_;
};

}  // namespace bumpless
