#include "app/studio/online_commands.h"

#include <QFileDialog>
#include <QLineEdit>
#include <QStandardPaths>

#include "app/studio/forms.h"
#include "monitor/views/change_dialog.h"
#include "monitor/views/confirm.h"

namespace bumpless {

OnlineCommands::OnlineCommands(QWidget* window, Session& session, QString programFolder)
    : window_(window), session_(session), programFolder_(std::move(programFolder)) {
    worker_.setMaxThreadCount(1);
    connect(&session, &Session::failed, this, [this](const QString& reason) { showError(window_, reason); });
}

OnlineCommands::~OnlineCommands() {
    worker_.waitForDone();
    for (const std::string& folder : started_) {
        try {
            station::stop(folder);
        } catch (const std::runtime_error& error) {
            qWarning("%s", error.what());
        }
    }
}

void OnlineCommands::startLocalStation(station::Kind kind, const link::Bytes& image) {
    const bool isPair = kind == station::Kind::Pair;
    const std::string folder = QStandardPaths::writableLocation(QStandardPaths::AppDataLocation).toStdString() +
                               (isPair ? "/pair" : "/station");
    worker_.start([=, this] {
        try {
            const bool fresh = station::start(folder, programFolder_.toStdString(), kind);
            if (fresh) started_.push_back(folder);
            link::Target target = link::Target::fromStation(folder);
            target.name = (isPair ? tr("Local pair") : tr("Local station")).toStdString();
            QMetaObject::invokeMethod(this, [this, target, image, fresh] {
                session_.open(target);
                const auto send = [this, image] { session_.download(image); };
                if (fresh) return send();
                confirm(window_, tr("Download"), tr("The local station is running already. Replace its application?"),
                        send);
            });
        } catch (const std::runtime_error& error) {
            QMetaObject::invokeMethod(this, [this, reason = QString(error.what())] { showError(window_, reason); });
        }
    });
}

void OnlineCommands::whenBuilt(BackgroundBuild& build, const std::function<void(const link::Bytes&)>& use) {
    disconnect(waiting_);
    const auto result = build.result();
    if (!result) {
        waiting_ = connect(&build, &BackgroundBuild::finished, this, [this, &build, use] { whenBuilt(build, use); });
    } else if (!result->failure.isEmpty()) {
        showError(window_, result->failure);
    } else {
        use(result->application.file);
    }
}

void OnlineCommands::download(BackgroundBuild& build) {
    whenBuilt(build, [this](const link::Bytes& image) {
        if (session_.state() == Session::State::Offline) return startLocalStation(station::Kind::Single, image);
        confirm(window_, tr("Download"),
                tr("Download to %1?\nIts application stops, and the new one starts from its initial values.")
                    .arg(session_.target().name.c_str()),
                [this, image] { session_.download(image); });
    });
}

void OnlineCommands::downloadToLocalPair(BackgroundBuild& build) {
    whenBuilt(build, [this](const link::Bytes& image) { startLocalStation(station::Kind::Pair, image); });
}

void OnlineCommands::changeOnline(BackgroundBuild& build) {
    whenBuilt(build, [this](const link::Bytes& image) { offerChange(image); });
}

void OnlineCommands::restore() { offerChange(std::nullopt); }

void OnlineCommands::offerChange(std::optional<link::Bytes> image) {
    const QString act = image ? tr("Change online") : tr("Restore");
    session_.preview(std::move(image), [this, act](const std::shared_ptr<const link::Preview>& preview) {
        auto* dialog = new ChangeDialog(window_, act, session_.target().name.c_str(), *preview);
        connect(dialog, &QDialog::accepted, this, [this, preview] { session_.changeOnline(preview); });
        dialog->open();
    });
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
