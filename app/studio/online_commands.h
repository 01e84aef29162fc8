#pragma once

#include <QWidget>

#include "app/studio/background_build.h"
#include "monitor/session/session.h"

namespace bumpless {

/// What the Online menu does. It owns the local station, which ends with the workstation that started it.
class OnlineCommands : public QObject {
    Q_OBJECT

public:
    /// The controller's programs are in `programFolder`, or else beside this one.
    OnlineCommands(QWidget* window, Session& session, QString programFolder);
    ~OnlineCommands() override;

    /// Waits for the build, and starts the local station unless a controller is connected.
    void download(BackgroundBuild& build);
    void connectToStation();
    void connectToAddress();
    void control(scan::RunCommand command, const QString& act, const QString& effect);

private:
    void startLocalStation(const std::function<void()>& then);

    QWidget* window_;
    Session& session_;
    QString programFolder_;
    std::string station_;
    std::atomic<bool> started_ = false;
    QMetaObject::Connection waiting_;
    QThreadPool worker_;
};

}  // namespace bumpless
