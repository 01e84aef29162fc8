#pragma once

#include <QWidget>

#include "app/local_station/kind.h"
#include "app/studio/project/background_build.h"
#include "monitor/views/session.h"

namespace bumpless {

class Targets;

/// What the Online menu does.
class OnlineCommands : public QObject {
    Q_OBJECT

public:
    OnlineCommands(QWidget* window, Session& session, Targets& targets);

    /// Waits for the build, and starts the local station unless a controller is connected.
    void download(BackgroundBuild& build);
    /// Likewise to a redundant pair on this machine, whatever is connected.
    void downloadToLocalPair(BackgroundBuild& build);
    /// These two show what would change, and let the user decide.
    void changeOnline(BackgroundBuild& build);
    void restore();
    void connectToAddress(const QString& addresses = {}, const QString& user = {});
    void control(scan::RunCommand command, const QString& act, const QString& effect);

private:
    void whenBuilt(BackgroundBuild& build, const std::function<void(const client::Bytes&)>& use);
    void startLocalStation(station::Kind kind, const client::Bytes& image);
    void offerChange(std::optional<client::Bytes> image);

    QWidget* window_;
    Session& session_;
    Targets& targets_;
    QMetaObject::Connection waiting_;
};

}  // namespace bumpless
