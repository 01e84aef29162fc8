// The upgrade wizard, its rehearsal and its history.

#include <QMenu>
#include <QPointer>
#include <QProgressDialog>

#include "app/local_station/rehearsal.h"
#include "app/studio/project/project_files.h"
#include "app/studio/shell/features.h"
#include "app/studio/shell/forms.h"
#include "app/studio/shell/shell.h"
#include "monitor/views/session.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"
#include "upgrade/procedure/station_connection.h"
#include "upgrade/wizard/report_view.h"
#include "upgrade/wizard/wizard.h"

namespace bumpless {
namespace {

QString historyFile() { return dataPath("upgrades.sqlite"); }

class Upgrades : public QObject {
public:
    explicit Upgrades(Shell& shell) : QObject(&shell), shell_(shell) {
        connect(&shell.session(), &Session::updated, this, &Upgrades::followSession);
    }

    ~Upgrades() override {
        worker_.waitForDone();
        delete wizard_;
    }

    /// One at a time, so that nobody mistakes one station for another.
    void openWizard(const client::Target& target, const QString& package = {}) {
        if (!wizard_) wizard_ = new upgrade::Wizard(target, historyFile(), package, &shell_);
        wizard_->setAttribute(Qt::WA_DeleteOnClose);
        wizard_->show();
        wizard_->raise();
    }

    /// The pair stays until the workstation ends, so that a second visit can roll it back.
    void rehearse() {
        if (rehearsal_) return openWizard(rehearsal_->target(), rehearsal_->package().c_str());
        if (std::exchange(preparing_, true)) return;
        auto* wait = new QProgressDialog(Shell::tr("Starting a pair, and making a package for it…"), {}, 0, 0, &shell_);
        wait->setWindowTitle(Shell::tr("Rehearse an upgrade"));
        wait->show();
        worker_.start([this, wait, folder = dataPath("rehearsal").toStdString(),
                       programs = shell_.programFolder().toStdString()] {
            std::shared_ptr<Rehearsal> made;
            QString failure;
            try {
                made = std::make_shared<Rehearsal>(folder, programs);
            } catch (const std::runtime_error& error) {
                failure = translated(messageOf(error));
            }
            QMetaObject::invokeMethod(this, [=, this] {
                delete wait;
                preparing_ = false;
                rehearsal_ = made;
                made ? void(shell_.attempt([this] { rehearse(); })) : showError(&shell_, failure);
            });
        });
    }

private:
    /// On connecting to a pair, offers an upgrade that somebody has left unfinished.
    void followSession() {
        const Session& session = shell_.session();
        const bool onPair = session.state() == Session::State::Online && session.status().pair &&
                            session.status().allows(protocol::kMaintainer);
        if (std::exchange(onPair_, onPair) || !onPair) return;
        worker_.start([this, target = session.target()] {
            try {
                const upgrade::StationView station = upgrade::StationConnection(target, {}).look();
                const auto claimed = [](const upgrade::UnitView& unit) {
                    return unit.boot && !unit.boot->claimedBy.empty();
                };
                if (station.openJournal() == nullptr || std::ranges::any_of(station.units, claimed)) return;
                QMetaObject::invokeMethod(this, [this, target] { openWizard(target); });
            } catch (const std::runtime_error& error) {
                qWarning("%s", error.what());
            }
        });
    }

    Shell& shell_;
    QPointer<upgrade::Wizard> wizard_;
    std::shared_ptr<Rehearsal> rehearsal_;
    bool preparing_ = false, onPair_ = false;
    QThreadPool worker_;
};

}  // namespace

void addUpgradeFeature(Shell& shell) {
    auto* upgrades = new Upgrades(shell);
    shell.menu(Shell::Menu::Station)->addSeparator();
    shell.addCommand(
        {"upgrade", Shell::tr("&Upgrade the system software…"), Shell::Menu::Station, Shell::Needs::Connection},
        [&shell, upgrades] { upgrades->openWizard(shell.session().target()); },
        [](const protocol::UnitStatus& unit) { return unit.allows(protocol::kMaintainer); });
    shell.addCommand({"rehearseUpgrade", Shell::tr("Re&hearse an upgrade…"), Shell::Menu::Station},
                     [upgrades] { upgrades->rehearse(); });
    shell.addCommand({"upgradeHistory", Shell::tr("Upgrade histor&y"), Shell::Menu::Station},
                     [&shell] { upgrade::makeHistoryWindow(historyFile(), &shell)->show(); });
}

}  // namespace bumpless
