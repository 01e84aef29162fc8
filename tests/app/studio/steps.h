#pragma once

// Things that a user does in the docks, and waits for.

#include <QHeaderView>
#include <QLabel>

#include "app/studio/project/problems_view.h"
#include "app/studio/project/project_tree.h"
#include "monitor/views/status/status_views.h"
#include "monitor/views/watch/watch_view.h"
#include "tests/app/studio/driver.h"
#include "tests/support/files.h"
#include "tests/support/waiting.h"

namespace bumpless::test {

inline QString pulseCounter() {
    return contentOf(sourcePath("resources/examples/pulse-counter/pulse-counter.st")).c_str();
}

/// What its labels show, a line each.
inline QString textOf(const QWidget* pane) {
    QStringList texts;
    for (const QLabel* label : pane->findChildren<QLabel*>()) {
        if (label->isVisibleTo(pane)) texts << label->text();
    }
    return texts.join('\n');
}

inline void waitForText(const QWidget* pane, const QString& part) {
    await(part, [&] { return pane->isVisible() && textOf(pane).contains(part); });
}

inline void waitForProblem(Driver& user, const QString& part) {
    const auto* list = user.visible<ProblemsView>();
    await(part, [&] {
        // Until the analysis is current, the list is that of an earlier text.
        return user.window->workspace()->analysis() && list->topLevelItem(0) &&
               (list->topLevelItem(0)->text(0) + list->topLevelItem(0)->text(1)).contains(part);
    });
}

inline void waitForStrip(Driver& user, const QString& part) {
    await(part, [&] { return user.visible<StatusStrip>()->text().contains(part); });
}

inline QTreeWidgetItem* watched(Driver& user, const QString& name) {
    auto* view = user.visible<WatchView>();
    if (!view->names().contains(name)) Driver::typeInto(view->findChild<QLineEdit*>(), name);
    return view->findChild<QTreeWidget*>()->findItems(name, Qt::MatchExactly).value(0);
}

inline void waitForValue(Driver& user, const QString& name, const QString& value) {
    const QTreeWidgetItem* item = watched(user, name);
    await(name + " = " + value, [&] { return item->text(WatchView::Value) == value; });
}

/// `act` is Write or Force.
inline void setValue(Driver& user, const QString& act, const QString& name, const QString& value) {
    QTreeWidgetItem* item = watched(user, name);
    QTreeWidget* tree = item->treeWidget();
    tree->scrollToItem(item);
    const QPoint at(tree->header()->sectionViewportPosition(WatchView::Prepared) + 10,
                    tree->visualItemRect(item).center().y());
    QTest::mouseClick(tree->viewport(), Qt::LeftButton, {}, at);
    Driver::typeInto(tree->itemWidget(item, WatchView::Prepared), value);
    Driver::press(user.visible<WatchView>(), act);
    Driver::press(user.visible<QMessageBox>(), act);
    waitForValue(user, name, value);
}

inline constexpr Qt::MatchFlags kByStart = Qt::MatchStartsWith | Qt::MatchCaseSensitive | Qt::MatchRecursive;

inline void changeInTree(Driver& user, const QString& item, const QString& entry, const QString& typed) {
    await(item, [&] { return !user.visible<ProjectTree>()->findItems(item, kByStart).isEmpty(); });
    auto* tree = user.visible<ProjectTree>();
    tree->setCurrentItem(tree->findItems(item, kByStart).front());
    QMenu menu;
    tree->fillMenu(menu);
    for (QAction* action : menu.actions()) {
        if (action->text() == entry) action->trigger();
    }
    if (typed.isEmpty()) return;
    auto* field = user.visible<QDialog>()->findChild<QLineEdit*>();
    field->selectAll();
    Driver::typeInto(field, typed);
}

/// Triggers the entry whose text starts so, also in a submenu.
inline bool choose(const QMenu& menu, const QString& entry) {
    for (QAction* action : menu.actions()) {
        if (action->menu() ? !choose(*action->menu(), entry) : !action->text().startsWith(entry)) continue;
        if (!action->menu()) action->trigger();
        return true;
    }
    return false;
}

}  // namespace bumpless::test
