// Connecting, downloading and running, with the watch list, the core panels and the status strip.

#include <QDockWidget>
#include <QMenu>
#include <QStatusBar>
#include <QToolBar>
#include <QToolButton>

#include "app/studio/online/online_commands.h"
#include "app/studio/project/editor_tabs.h"
#include "app/studio/shell/features.h"
#include "app/studio/shell/shell.h"
#include "monitor/views/status/status_views.h"
#include "monitor/views/watch/force_list.h"

namespace bumpless {
namespace {

using Menu = Shell::Menu;
using Needs = Shell::Needs;

bool isEngineer(const protocol::UnitStatus& unit) { return unit.allows(protocol::kEngineer); }

void addCommands(Shell& shell) {
    QAction* download = shell.addCommand(
        {"download", Shell::tr("&Download"), Menu::Online, Needs::Project, Shell::tr("F5"), Icon::Download},
        [&shell] { shell.online().download(*shell.build()); }, isEngineer);
    static_cast<QToolButton*>(shell.tools()->widgetForAction(download))
        ->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    const auto control = [&](const QString& id, const QString& act, const QString& key, Icon symbol,
                             scan::RunCommand what, const QString& effect) {
        shell.addCommand(
            {id, act, Menu::Online, Needs::Connection, key, symbol},
            [=, &shell] { shell.online().control(what, act, effect); }, isEngineer);
    };
    control("start", Shell::tr("Start"), Shell::tr("F6"), Icon::Start, scan::RunCommand::Start,
            Shell::tr("The program drives the outputs."));
    control("pause", Shell::tr("Pause"), Shell::tr("F7"), Icon::Pause, scan::RunCommand::Pause,
            Shell::tr("Control halts, and outputs hold their values."));
    control("step", Shell::tr("Single scan"), Shell::tr("F8"), Icon::Step, scan::RunCommand::SingleScan, {});
    control("stop", Shell::tr("Stop"), Shell::tr("Shift+F6"), Icon::Stop, scan::RunCommand::Stop,
            Shell::tr("Control halts, and outputs go to their safe values."));
    shell.menu(Menu::Online)->addSeparator();
    shell.tools()->addSeparator();
}

void addStatusStrip(Shell& shell) {
    auto* strip = new StatusStrip(shell.session());
    // The bar's own messages would hide the strip, so they get a label beside it.
    auto* message = new QLabel;
    message->setTextFormat(Qt::PlainText);
    message->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    message->setAlignment(Qt::AlignVCenter | Qt::AlignLeft);
    strip->setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Preferred);
    strip->setMinimumWidth(1);
    shell.statusBar()->addPermanentWidget(strip);
    shell.statusBar()->addPermanentWidget(message, 1);
    QObject::connect(shell.statusBar(), &QStatusBar::messageChanged, message, &QLabel::setText);
    const QAction* forces = shell.addCommand({"forces", Shell::tr("F&orces"), Menu::Online, Needs::Nothing}, [&shell] {
        shell.showPage("forces", Shell::tr("Forces"), [&shell] { return new ForceList(shell.session()); });
    });
    QObject::connect(strip, &StatusStrip::forcesWanted, forces, &QAction::trigger);
    QObject::connect(strip, &StatusStrip::comparisonWanted, &shell.online(), &OnlineCommands::comparisonWanted);
    QObject::connect(&shell, &Shell::projectOpened, strip, [&shell, strip] {
        QObject::connect(shell.build(), &BackgroundBuild::finished, strip, [&shell, strip] {
            strip->setProjectIdentity(shell.build()->result()->application.image.identity);
        });
    });
    QObject::connect(&shell, &Shell::projectClosing, strip, [strip] { strip->setProjectIdentity({}); });
}

}  // namespace

void addOnlineFeature(Shell& shell) {
    addCommands(shell);
    addWatchFeature(shell);
    addStatusStrip(shell);
    shell.addDock("cores", Shell::tr("Cores"), Qt::RightDockWidgetArea, "library")
        ->setWidget(new CorePanels(shell.session()));
}

}  // namespace bumpless
