#pragma once

#include <QWidget>

#include "app/station/station.h"
#include "app/studio/background_build.h"
#include "monitor/session/session.h"

namespace bumpless {

/// What the Online menu does. It owns the local stations, which end with the workstation that started them.
class OnlineCommands : public QObject {
    Q_OBJECT

public:
    /// The controller's programs are in `programFolder`, or else beside this one.
    OnlineCommands(QWidget* window, Session& session, QString programFolder);
    ~OnlineCommands() override;

    /// Waits for the build, and starts the local station unless a controller is connected.
    void download(BackgroundBuild& build);
    /// Likewise to a redundant pair on this machine, whatever is connected.
    void downloadToLocalPair(BackgroundBuild& build);
    /// These two show what would change, and let the user decide.
    void changeOnline(BackgroundBuild& build);
    void restore();
    void connectToStation();
    void connectToAddress();
    void control(scan::RunCommand command, const QString& act, const QString& effect);

private:
    void whenBuilt(BackgroundBuild& build, const std::function<void(const link::Bytes&)>& use);
    void startLocalStation(station::Kind kind, const link::Bytes& image);
    void offerChange(std::optional<link::Bytes> image);

    QWidget* window_;
    Session& session_;
    QString programFolder_;
    std::vector<std::string> started_;  // the worker's
    QMetaObject::Connection waiting_;
    QThreadPool worker_;
};

}  // namespace bumpless
