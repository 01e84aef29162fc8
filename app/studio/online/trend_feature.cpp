// Trends and alarms. The workstation records for as long as it is connected.

#include <QCryptographicHash>
#include <QDockWidget>
#include <QFileDialog>
#include <QSettings>
#include <QStatusBar>
#include <QToolButton>

#include "app/studio/online/operator_mode.h"
#include "app/studio/project/project_files.h"
#include "app/studio/shell/features.h"
#include "app/studio/shell/shell.h"
#include "app/studio/stations/targets.h"
#include "editors/document/responsive.h"
#include "editors/document/workspace.h"
#include "monitor/historian/alarms/alarm_log.h"
#include "monitor/views/alarms/alarm_list.h"
#include "monitor/views/alarms/alarm_table.h"
#include "monitor/views/displays/operator_view.h"
#include "monitor/views/session.h"
#include "monitor/views/trends/historian.h"
#include "monitor/views/trends/recording_page.h"
#include "monitor/views/trends/trend_page.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless {
namespace {

using Menu = Shell::Menu;
using Needs = Shell::Needs;

QString archiveFolder() { return dataPath("archives"); }

QString digestOf(const QString& text) {
    return QCryptographicHash::hash(text.toUtf8(), QCryptographicHash::Sha256).toHex().left(12);
}

/// Each pair of a project and a station has its archive, whatever the user calls the station.
QString archiveFor(const QString& project, const client::Target& target) {
    const auto fileFor = [&project](const QString& station) -> QString {
        return archiveFolder() + "/" + QFileInfo(project).baseName() + "-" + digestOf(project + '\n' + station) +
               ".trend";
    };
    // Version 0.1 went by the station's name.
    const QString byName = fileFor(QString::fromStdString(target.name));
    return QFileInfo::exists(byName) ? byName : fileFor(placeOf(target));
}

/// Where the settings keep something about the open project.
QString settingKey(const Shell& shell, const QString& what) {
    return "trends/" + digestOf(shell.workspace()->path()) + "/" + what;
}

/// Keeps the historian in step with the project and the connection.
class Recorder : public QObject {
public:
    explicit Recorder(Shell& shell) : QObject(&shell), shell_(shell) {
        connect(&shell, &Shell::projectOpened, this, [this] {
            connect(shell_.workspace(), &Workspace::settingsChanged, this, [this] { loadSetup(); });
            loadSetup();
        });
        connect(&shell, &Shell::projectShown, this, [this] {
            letWindowsRepaint();
            followLastArchive();
        });
        connect(&shell, &Shell::projectClosing, this, [this] {
            station_.clear();
            historian.close();
            historian.setSetup({});
        });
        connect(&shell.session(), &Session::updated, this, [this] { followSession(); });
        historian.setKeeper([this](const QString& title, const trends::Setup& setup) { saveSetup(title, setup); });
        showMessages(historian, &shell);
    }

    Historian historian;

private:
    void loadSetup() try {
        historian.setSetup(trends::parseSetup(shell_.workspace()->settings().text));
    } catch (const std::runtime_error& error) {
        historian.setSetupProblem(translated(messageOf(error)));
    }

    void saveSetup(const QString& title, const trends::Setup& setup) {
        // A single file has no project.json, so its setup lasts until it is closed.
        if (!QFileInfo(shell_.workspace()->path()).isDir()) return;
        shell_.workspace()->editSettings(title, [&](settings::Document& document) { storeSetup(setup, document); });
    }

    void followSession() {
        const Session& session = shell_.session();
        historian.setSymbols(session.symbols());
        const bool connected = session.state() != Session::State::Offline;
        historian.setAccount(connected ? std::optional(session.target()) : std::nullopt, session.status().roles);
        const QString place = placeOf(session.target());
        if (session.state() == Session::State::Offline && !station_.isEmpty()) {
            station_.clear();
            followLastArchive();
        }
        if (session.state() != Session::State::Online || !shell_.workspace() || place == station_) return;
        station_ = place;
        const QString archive = archiveFor(shell_.workspace()->path(), session.target());
        QDir().mkpath(archiveFolder());
        shell_.settings().setValue(settingKey(shell_, "archive"), archive);
        shell_.settings().setValue(settingKey(shell_, "station"), QString::fromStdString(session.target().folder));
        shell_.attempt([&] { historian.record(archive, session.target()); });
    }

    void followLastArchive() {
        historian.close();
        const QString archive = shell_.settings().value(settingKey(shell_, "archive")).toString();
        if (QFileInfo::exists(archive)) shell_.attempt([&] { historian.follow(archive); });
    }

    Shell& shell_;
    QString station_;
};

TrendPage* showTrends(Shell& shell, Historian& historian) {
    return static_cast<TrendPage*>(shell.showPage("trends", Shell::tr("Trends"),
                                                  [&] { return new TrendPage(historian, TrendPage::Access::Edit); }));
}

void addAlarmList(Shell& shell, Historian& historian) {
    auto* list = new AlarmList(historian);
    QDockWidget* dock = shell.addDock("alarms", Shell::tr("Alarms"), Qt::BottomDockWidgetArea, "watch");
    dock->setWidget(list);
    QObject::connect(list, &AlarmList::trendRequested, list, [&](const std::string& variable, trends::Time time) {
        showTrends(shell, historian)->showMoment(variable, time);
    });

    // The dock is usually behind another, so the status bar tells of alarms.
    auto* lamp = new QToolButton;
    lamp->setAutoRaise(true);
    lamp->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    shell.statusBar()->addPermanentWidget(lamp);
    lamp->hide();
    QObject::connect(lamp, &QToolButton::clicked, dock, [dock] {
        dock->show();
        dock->raise();
    });
    QObject::connect(&historian, &Historian::alarmsChanged, lamp, [lamp, &historian] {
        const auto current = alarms::current(historian.alarms());
        lamp->setHidden(current.empty());
        if (current.empty()) return;
        const QString first = QString::fromStdString(current[0].name).replace('&', "&&");
        lamp->setText(
            current.size() == 1 ? first : Shell::tr("%1, and %2 more").arg(first, QString::number(current.size() - 1)));
        lamp->setIcon(icon(Icon::Alarm, current[0].acknowledged ? Theme::Role::Secondary : Theme::Role::Warning));
    });
}

}  // namespace

void addTrendFeature(Shell& shell) {
    Historian& historian = (new Recorder(shell))->historian;
    addAlarmList(shell, historian);
    shell.addCommand({"showTrends", Shell::tr("&Trends"), Menu::View, Needs::Project, Shell::tr("Ctrl+3"), Icon::Trend},
                     [&] { showTrends(shell, historian); });
    shell.addCommand({"showRecording", Shell::tr("Re&cording and its diagnostics"), Menu::View, Needs::Project}, [&] {
        shell.showPage("recording", Shell::tr("Recording"), [&] { return new RecordingPage(historian); });
    });
    shell.addCommand({"setUpAlarms", Shell::tr("Set up a&larms"), Menu::Project, Needs::Project}, [&] {
        shell.showPage("alarmTable", Shell::tr("Alarm setup"), [&] { return new AlarmTable(historian); });
    });
    shell.addCommand({"openArchive", Shell::tr("Open &trend archive…"), Menu::File}, [&] {
        auto* dialog = new QFileDialog(&shell, Shell::tr("Open a trend archive"), archiveFolder());
        dialog->setAttribute(Qt::WA_DeleteOnClose);
        dialog->setFileMode(QFileDialog::ExistingFile);
        QObject::connect(dialog, &QFileDialog::fileSelected, &shell, [&](const QString& path) {
            shell.attempt([&] { openArchiveWindow(&shell, path, historian); });
        });
        dialog->open();
    });
    addOperatorMode(shell, historian, [&shell] { return QSettings().value(settingKey(shell, "station")).toString(); });
}

}  // namespace bumpless
