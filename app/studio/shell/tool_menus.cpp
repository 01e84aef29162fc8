#include "app/studio/shell/tool_menus.h"

#include <QMenu>
#include <QToolBar>
#include <QToolButton>
#include <QWidgetAction>

namespace bumpless {
namespace {

bool offers(const QMenu& menu, const QAction* action) {
    return std::ranges::any_of(menu.actions(), [action](const QAction* entry) {
        return entry == action || (entry->menu() && offers(*entry->menu(), action));
    });
}

}  // namespace

void addToolsOf(const QWidget& pane, QMenu& menu, bool withSubmenus) {
    for (const QToolBar* tools : pane.findChildren<QToolBar*>()) {
        if (!tools->isVisibleTo(&pane)) continue;
        menu.addSeparator();
        for (QAction* action : tools->actions()) {
            if (!qobject_cast<QWidgetAction*>(action)) {
                if (!offers(menu, action)) menu.addAction(action);
            } else if (const auto* button = qobject_cast<QToolButton*>(tools->widgetForAction(action));
                       withSubmenus && button && button->menu()) {
                menu.addMenu(button->menu());
            }
        }
    }
}

void clearWithSubmenus(QMenu& menu) {
    menu.clear();
    qDeleteAll(menu.findChildren<QMenu*>(Qt::FindDirectChildrenOnly));
}

}  // namespace bumpless
