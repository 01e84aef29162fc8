// What a maintainer does with a station apart from upgrading it: deciding for a pair, replacing a unit, and backups.

#include <QComboBox>
#include <QDateTime>
#include <QFileDialog>
#include <QMenu>
#include <QPointer>
#include <QStatusBar>

#include "app/studio/shell/features.h"
#include "app/studio/shell/forms.h"
#include "app/studio/shell/shell.h"
#include "app/studio/shell/waiting_form.h"
#include "monitor/client/pair_upkeep.h"
#include "monitor/views/confirm.h"
#include "monitor/views/notice.h"
#include "monitor/views/session.h"
#include "resources/translations/translated.h"
#include "upgrade/procedure/backup.h"
#include "upgrade/wizard/replace_wizard.h"

namespace bumpless {
namespace {

QString timeOf(std::int64_t time) { return QDateTime::fromMSecsSinceEpoch(time).toString("yyyy-MM-dd HH:mm:ss"); }

void sendErrand(Shell& shell, Errand errand) {
    runErrand(&shell, std::move(errand), [&shell](const QString& cause) { showError(&shell, sentenceOf(cause)); });
}

/// Does it to the station that the window is connected to, and then says so.
void doOnStation(Shell& shell, const QString& done, std::function<void(const client::Target&)> act) {
    sendErrand(shell, [&shell, done, act = std::move(act), target = shell.session().target()] {
        act(target);
        return [&shell, done] { shell.statusBar()->showMessage(done, 8000); };
    });
}

void offerActivation(Shell& shell) {
    const std::string unit = client::waitingUnit(shell.session().units()).name;
    confirm(&shell, Shell::tr("Start without the partner"),
            Shell::tr("Start unit %1 without its partner?\nIt starts from what it has stored, and the partner may have "
                      "newer data. Make sure that the partner is not controlling the plant.")
                .arg(unit.c_str()),
            [&shell, unit] {
                doOnStation(shell, Shell::tr("Unit %1 is active.").arg(unit.c_str()),
                            [unit](const client::Target& target) { client::activate(target, unit); });
            });
}

void offerKept(Shell& shell, const QString& act, const QString& effect, const QString& done,
               void (*decide)(const client::Target&, const client::Kept&)) {
    const std::vector<client::Kept> kept = client::keptAsideIn(shell.session().units());
    if (kept.empty()) return;
    auto* choice = new QComboBox;
    for (const client::Kept& each : kept) {
        const bool same = each.data.application == shell.session().status().applicationId;
        const QString text = same ? Shell::tr("%1: retained values of the running application, kept at %2")
                                  : Shell::tr("%1: another application and its retained values, kept at %2");
        choice->addItem(text.arg(each.label().c_str(), timeOf(each.data.time)));
    }
    auto* notice = new Notice(Theme::Role::Warning, effect.arg(shell.session().target().name.c_str()));
    notice->setMinimumWidth(380);
    openForm(&shell, act, {{Shell::tr("Data"), choice}, {" ", notice}}, [=, &shell] {
        doOnStation(shell, done, [decide, chosen = kept.at(choice->currentIndex())](const client::Target& target) {
            decide(target, chosen);
        });
    })->setObjectName("kept");
}

void chooseBackup(Shell& shell, QFileDialog::AcceptMode mode, const QString& title,
                  std::function<void(const QString&)> chosen) {
    auto* dialog = new QFileDialog(&shell, title, {}, Shell::tr("Backups (*.backup);;All files (*)"));
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setAcceptMode(mode);
    if (mode == QFileDialog::AcceptSave) dialog->setDefaultSuffix("backup");
    QObject::connect(dialog, &QFileDialog::fileSelected, &shell, std::move(chosen));
    dialog->open();
}

void saveBackup(Shell& shell, const QString& path) {
    doOnStation(shell, Shell::tr("Saved %1. It holds the station's keys, so keep it as safe as a password.").arg(path),
                [path](const client::Target& target) { upgrade::Backup::of(target).save(path.toStdString()); });
}

void offerRecovery(Shell& shell, const QString& path) {
    sendErrand(shell, [&shell, path, target = shell.session().target()] {
        const auto backup = std::make_shared<const upgrade::Backup>(upgrade::Backup::load(path.toStdString()));
        QStringList lines{
            Shell::tr("Rebuild %1 as %2 was at %3?")
                .arg(target.name.c_str(), backup->station.c_str(), timeOf(backup->time)),
            Shell::tr("It gets that station's certificate, keys and accounts; your own account stays. The "
                      "application then starts, and drives the outputs. Make sure that the original station is not "
                      "controlling the plant.")};
        for (const Message& difference : upgrade::checkRecovery(target, *backup)) lines << translated(difference);
        const Errand recover = [&shell, target, backup] {
            return [&shell, recovered = upgrade::recover(target, *backup)] { shell.session().open(recovered); };
        };
        return [&shell, lines, recover] {
            confirm(&shell, Shell::tr("Recover"), lines.join('\n'), [&shell, recover] { sendErrand(shell, recover); });
        };
    });
}

}  // namespace

void addUpkeepFeature(Shell& shell) {
    using protocol::UnitStatus;
    const auto add = [&shell](const char* id, const QString& text, const std::function<void()>& act,
                              std::function<bool(const UnitStatus&)> applies) {
        shell.addCommand({id, text, Shell::Menu::Station, Shell::Needs::Connection}, act,
                         [applies = std::move(applies)](const UnitStatus& unit) {
                             return unit.allows(protocol::kMaintainer) && applies(unit);
                         });
    };
    const auto keepsAside = [&shell](const UnitStatus&) {
        return !client::keptAsideIn(shell.session().units()).empty();
    };
    const auto mayCopyKeys = [&shell](const UnitStatus& unit) {
        return !shell.session().target().isSerial() && unit.allows(protocol::kAdministrator);
    };
    shell.menu(Shell::Menu::Station)->addSeparator();
    // While a unit waits there is no active one, so the session is not online.
    QAction* activate = shell.addCommand({"activate", Shell::tr("Start without the partner…"), Shell::Menu::Station},
                                         [&shell] { offerActivation(shell); });
    activate->setEnabled(false);
    QObject::connect(&shell.session(), &Session::updated, activate, [&shell, activate] {
        activate->setEnabled(shell.session().state() != Session::State::Online &&
                             std::ranges::any_of(shell.session().units(), [](const UnitStatus& unit) {
                                 return unit.role != protocol::UnitRole::Down && unit.pair && unit.pair->waitMs &&
                                        unit.allows(protocol::kMaintainer);
                             }));
    });
    add(
        "takeKept", Shell::tr("Start from the data kept aside…"),
        [&shell] {
            offerKept(
                shell, Shell::tr("Start from it"),
                Shell::tr("%1 makes a warm start from this. Outputs go to their safe values first. The application, "
                          "values and forces that it has now are replaced."),
                Shell::tr("Started from the data that was kept aside."), client::takeUp);
        },
        keepsAside);
    add(
        "discardKept", Shell::tr("Discard the data kept aside…"),
        [&shell] {
            offerKept(shell, Shell::tr("Discard"),
                      Shell::tr("The data that is kept aside is deleted. %1 goes on as it is."),
                      Shell::tr("Discarded the data that was kept aside."), client::discard);
        },
        keepsAside);
    add(
        "replaceUnit", Shell::tr("Replace a unit…"),
        [&shell, wizard = QPointer<upgrade::ReplaceWizard>()]() mutable {
            if (!wizard) wizard = new upgrade::ReplaceWizard(shell.session().target(), &shell);
            wizard->setAttribute(Qt::WA_DeleteOnClose);
            wizard->show();
            wizard->raise();
        },
        [](const UnitStatus& unit) { return unit.pair.has_value(); });
    add(
        "backup", Shell::tr("Back up…"),
        [&shell] {
            chooseBackup(shell, QFileDialog::AcceptSave, Shell::tr("Back up the station"),
                         [&shell](const QString& path) { saveBackup(shell, path); });
        },
        mayCopyKeys);
    add(
        "recover", Shell::tr("Recover from a backup…"),
        [&shell] {
            chooseBackup(shell, QFileDialog::AcceptOpen, Shell::tr("Recover from a backup"),
                         [&shell](const QString& path) { offerRecovery(shell, path); });
        },
        [mayCopyKeys](const UnitStatus& unit) { return mayCopyKeys(unit) && unit.applicationId == 0; });
}

}  // namespace bumpless
