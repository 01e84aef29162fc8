#include "app/studio/online/online_commands.h"

#include "app/studio/accounts/sign_in.h"
#include "app/studio/shell/forms.h"
#include "app/studio/stations/targets.h"
#include "monitor/views/confirm.h"
#include "monitor/views/status/change_dialog.h"

namespace bumpless {

OnlineCommands::OnlineCommands(QWidget* window, Session& session, Targets& targets)
    : window_(window), session_(session), targets_(targets) {
    connect(&session, &Session::failed, this, [this](const QString& reason) { showError(window_, reason); });
}

void OnlineCommands::startLocalStation(station::Kind kind, const client::Bytes& image) {
    const QString folder = Targets::builtInPlace(kind);
    targets_.start(folder, [this, folder, image](bool fresh) {
        targets_.connectToFolder(folder);
        const auto send = [this, image] { session_.download(image); };
        if (fresh) return send();
        confirm(window_, tr("Download"), tr("The local station is running already. Replace its application?"), send);
    });
}

void OnlineCommands::whenBuilt(BackgroundBuild& build, const std::function<void(const client::Bytes&)>& use) {
    disconnect(waiting_);
    const auto result = build.result();
    if (!result) {
        build.hurry();
        waiting_ = connect(&build, &BackgroundBuild::finished, this, [this, &build, use] { whenBuilt(build, use); });
    } else if (!result->failure.isEmpty()) {
        showError(window_, result->failure);
    } else {
        use(result->application.file);
    }
}

void OnlineCommands::download(BackgroundBuild& build) {
    whenBuilt(build, [this](const client::Bytes& image) {
        if (session_.state() == Session::State::Offline) return startLocalStation(station::Kind::Single, image);
        confirm(window_, tr("Download"),
                tr("Download to %1?\nIts application stops, and the new one starts from its initial values.")
                    .arg(session_.target().name.c_str()),
                [this, image] { session_.download(image); });
    });
}

void OnlineCommands::downloadToLocalPair(BackgroundBuild& build) {
    whenBuilt(build, [this](const client::Bytes& image) { startLocalStation(station::Kind::Pair, image); });
}

void OnlineCommands::changeOnline(BackgroundBuild& build) {
    whenBuilt(build, [this](const client::Bytes& image) { offerChange(image); });
}

void OnlineCommands::restore() { offerChange(std::nullopt); }

void OnlineCommands::offerChange(std::optional<client::Bytes> image) {
    const QString act = image ? tr("Change online") : tr("Restore");
    session_.preview(std::move(image), [this, act](const std::shared_ptr<const client::Preview>& preview) {
        auto* dialog = new ChangeDialog(window_, act, session_.target().name.c_str(), *preview);
        connect(dialog, &QDialog::accepted, this, [this, preview] { session_.changeOnline(preview); });
        dialog->open();
    });
}

void OnlineCommands::connectToAddress(const QString& addresses, const QString& user) {
    signIn(window_, addresses, user, [this](client::Target target) { targets_.connectTo(std::move(target)); });
}

void OnlineCommands::control(scan::RunCommand command, const QString& act, const QString& effect) {
    const auto send = [this, command] { session_.control(command); };
    if (effect.isEmpty()) return send();
    confirm(window_, act, tr("%1 all cores of %2?\n%3").arg(act, session_.target().name.c_str(), effect), send);
}

}  // namespace bumpless
