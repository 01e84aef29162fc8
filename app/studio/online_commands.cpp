#include "app/studio/online_commands.h"

#include <QFileDialog>
#include <QLineEdit>
#include <QStandardPaths>

#include "app/station/station.h"
#include "app/studio/forms.h"
#include "monitor/views/confirm.h"

namespace bumpless {

OnlineCommands::OnlineCommands(QWidget* window, Session& session, QString programFolder)
    : window_(window),
      session_(session),
      programFolder_(std::move(programFolder)),
      station_(QStandardPaths::writableLocation(QStandardPaths::AppDataLocation).toStdString() + "/station") {
    worker_.setMaxThreadCount(1);
    connect(&session, &Session::failed, this, [this](const QString& reason) { showError(window_, reason); });
}

OnlineCommands::~OnlineCommands() {
    worker_.waitForDone();
    try {
        if (started_) station::stop(station_);
    } catch (const std::runtime_error& error) {
        qWarning("%s", error.what());
    }
}

void OnlineCommands::startLocalStation(const std::function<void()>& then) {
    worker_.start([this, then] {
        try {
            const bool fresh = station::start(station_, programFolder_.toStdString());
            started_ = started_ || fresh;
            link::Target target = link::Target::fromStation(station_);
            target.name = tr("Local station").toStdString();
            QMetaObject::invokeMethod(this, [this, target, then, fresh] {
                session_.open(target);
                if (fresh) return then();
                confirm(window_, tr("Download"), tr("The local station is running already. Replace its application?"),
                        then);
            });
        } catch (const std::runtime_error& error) {
            QMetaObject::invokeMethod(this, [this, reason = QString(error.what())] { showError(window_, reason); });
        }
    });
}

void OnlineCommands::download(BackgroundBuild& build) {
    disconnect(waiting_);
    const auto result = build.result();
    if (!result) {
        waiting_ = connect(&build, &BackgroundBuild::finished, this, [this, &build] { download(build); });
        return;
    }
    if (!result->failure.isEmpty()) return showError(window_, result->failure);
    const auto send = [this, result] { session_.download(result->application.file); };
    if (session_.state() == Session::State::Offline) return startLocalStation(send);
    confirm(window_, tr("Download"),
            tr("Download to %1?\nIts application stops, and the new one starts from its initial values.")
                .arg(session_.target().name.c_str()),
            send);
}

void OnlineCommands::connectToStation() {
    const QString folder = QFileDialog::getExistingDirectory(window_, tr("Choose a station's folder"));
    try {
        if (!folder.isEmpty()) session_.open(link::Target::fromStation(folder.toStdString()));
    } catch (const link::Error& error) {
        showError(window_, error.what());
    }
}

void OnlineCommands::connectToAddress() {
    const std::array fields{new QLineEdit, new QLineEdit, new QLineEdit, new QLineEdit};
    fields[2]->setEchoMode(QLineEdit::Password);
    openForm(window_, tr("Connect"),
             {{tr("Host:port"), fields[0]},
              {tr("User"), fields[1]},
              {tr("Password"), fields[2]},
              {tr("Certificate fingerprint"), fields[3]}},
             [this, fields] {
                 const auto text = [&](int i) { return fields[i]->text().toStdString(); };
                 session_.open(link::Target::fromAddresses(text(0), text(1), text(2), text(3)));
             });
}

void OnlineCommands::control(scan::RunCommand command, const QString& act, const QString& effect) {
    const auto send = [this, command] { session_.control(command); };
    if (effect.isEmpty()) return send();
    confirm(window_, act, tr("%1 all cores of %2?\n%3").arg(act, session_.target().name.c_str(), effect), send);
}

}  // namespace bumpless
