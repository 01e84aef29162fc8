// The watch lists, which each project keeps in the user's settings.

#include <QDockWidget>
#include <QLineEdit>
#include <QSettings>

#include "app/studio/project/editor_tabs.h"
#include "app/studio/shell/features.h"
#include "app/studio/shell/forms.h"
#include "app/studio/shell/shell.h"
#include "editors/document/workspace.h"
#include "monitor/views/confirm.h"
#include "monitor/views/watch/watch_view.h"

namespace bumpless {
namespace {

QString watchKey(const Shell& shell, const QString& group) {
    return group + "/" + shell.workspace()->path().toUtf8().toHex();
}

void loadWatchLists(const Shell& shell, WatchView& watch) {
    WatchView::Lists lists{{QString(), shell.settings().value(watchKey(shell, "watch")).toStringList()}};
    const QVariantMap named = shell.settings().value(watchKey(shell, "watchLists")).toMap();
    for (auto list = named.begin(); list != named.end(); ++list) lists[list.key()] = list->toStringList();
    watch.setLists(lists);
}

void storeWatchLists(const Shell& shell, const WatchView& watch) {
    WatchView::Lists lists = watch.lists();
    shell.settings().setValue(watchKey(shell, "watch"), lists.take({}));
    QVariantMap named;
    for (auto list = lists.begin(); list != lists.end(); ++list) named[list.key()] = *list;
    shell.settings().setValue(watchKey(shell, "watchLists"), named);
}

void askNewWatchList(Shell& shell, WatchView* watch) {
    constexpr int kLongestName = 40;
    auto* field = new QLineEdit;
    field->setMaxLength(kLongestName);
    openForm(&shell, Shell::tr("Add watch list"), {{Shell::tr("Name"), field}}, [watch, field] {
        WatchView::Lists lists = watch->lists();
        const QString name = field->text().trimmed();
        if (lists.contains(name))
            throw std::runtime_error(Shell::tr("Give it a name that no other list has.").toStdString());
        lists[name] = {};
        watch->setLists(lists, name);
    });
}

void askToDeleteWatchList(WatchView* watch) {
    const QString question = watch->shownList().isEmpty()
                                 ? Shell::tr("Remove all variables from the main watch list?")
                                 : Shell::tr("Delete the watch list %1?").arg(watch->shownList());
    confirm(watch, Shell::tr("Delete"), question, [watch] {
        WatchView::Lists lists = watch->lists();
        lists.remove(watch->shownList());
        watch->setLists(lists);
    });
}

}  // namespace

void addWatchFeature(Shell& shell) {
    auto* watch = new WatchView(shell.session());
    shell.addDock("watch", Shell::tr("Watch"), Qt::BottomDockWidgetArea)->setWidget(watch);
    shell.addCommand({"addWatchList", Shell::tr("Add watch list…"), Shell::Menu::Online, Shell::Needs::Project},
                     [&shell, watch] { askNewWatchList(shell, watch); });
    shell.addCommand({"deleteWatchList", Shell::tr("Delete watch list…"), Shell::Menu::Online, Shell::Needs::Project},
                     [watch] { askToDeleteWatchList(watch); });
    const auto followRename = [watch](const Workspace::Renaming& follow) {
        WatchView::Lists lists = watch->lists();
        for (QStringList& names : lists)
            for (QString& name : names) name = QString::fromStdString(follow(name.toStdString()));
        if (lists != watch->lists()) watch->setLists(lists, QString(watch->shownList()));
    };
    QObject::connect(&shell, &Shell::projectOpened, watch, [&shell, watch, followRename] {
        loadWatchLists(shell, *watch);
        QObject::connect(shell.tabs(), &EditorTabs::watchRequested, watch, &WatchView::add);
        QObject::connect(shell.workspace(), &Workspace::renamed, watch, followRename);
    });
    QObject::connect(&shell, &Shell::projectClosing, watch, [&shell, watch] {
        storeWatchLists(shell, *watch);
        watch->setLists({});
    });
}

}  // namespace bumpless
