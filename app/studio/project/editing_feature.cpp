// The Edit menu, the project's pages, and the list of problems.

#include <QApplication>
#include <QDockWidget>
#include <QKeyEvent>
#include <QMenu>
#include <QToolBar>

#include "app/studio/project/editor_tabs.h"
#include "app/studio/project/problems_view.h"
#include "app/studio/shell/features.h"
#include "app/studio/shell/shell.h"

namespace bumpless {
namespace {

/// Does what the key does in the widget that has the focus.
void passKey(QWidget* focused, const QKeySequence& key) {
    if (!focused) return;
    for (QAction* own : focused->actions()) {
        if (own->shortcut() == key) return own->trigger();
    }
    QKeyEvent press(QEvent::KeyPress, key[0].key(), key[0].keyboardModifiers());
    QApplication::sendEvent(focused, &press);
}

void addClipboard(Shell& shell) {
    const auto add = [&shell](const QString& id, const QString& text, const QKeySequence& key) {
        shell
            .addCommand({id, text, Shell::Menu::Edit, Shell::Needs::Nothing, key},
                        [&shell, key] { passKey(shell.focusWidget(), key); })
            ->setShortcutContext(Qt::WidgetShortcut);  // the menu only shows it
    };
    shell.menu(Shell::Menu::Edit)->addSeparator();
    add("editCut", Shell::tr("Cu&t"), QKeySequence::Cut);
    add("editCopy", Shell::tr("C&opy"), QKeySequence::Copy);
    add("editPaste", Shell::tr("&Paste"), QKeySequence::Paste);
    add("editSelectAll", Shell::tr("Select &all"), QKeySequence::SelectAll);
    shell.menu(Shell::Menu::Edit)->addSeparator();
}

}  // namespace

void addEditingFeature(Shell& shell) {
    using Menu = Shell::Menu;
    constexpr auto kProject = Shell::Needs::Project;
    shell.addCommand({"undo", Shell::tr("&Undo"), Menu::Edit, kProject, QKeySequence::Undo, Icon::Undo},
                     [&shell] { shell.workspace()->history().undo(); });
    shell.addCommand({"redo", Shell::tr("&Redo"), Menu::Edit, kProject, Shell::tr("Ctrl+Y"), Icon::Redo},
                     [&shell] { shell.workspace()->history().redo(); });
    addClipboard(shell);
    shell.addCommand({"find", Shell::tr("&Find and replace"), Menu::Edit, kProject, QKeySequence::Find, Icon::Find},
                     [&shell] { shell.tabs()->openFindBar(); });
    shell.tools()->addSeparator();
    shell.addCommand({"showVariables", Shell::tr("&Variables"), Menu::View, kProject, Shell::tr("Ctrl+1")},
                     [&shell] { shell.tabs()->showVariables(); });
    shell.addCommand({"showBytecode", Shell::tr("&Memory and bytecode"), Menu::View, kProject, Shell::tr("Ctrl+2")},
                     [&shell] { shell.tabs()->showBytecode(); });

    QDockWidget* dock = shell.addDock("problems", Shell::tr("Problems"), Qt::BottomDockWidgetArea);
    QObject::connect(&shell, &Shell::projectOpened, dock, [&shell, dock] {
        auto* problems = new ProblemsView(*shell.workspace());
        dock->setWidget(problems);
        QObject::connect(problems, &ProblemsView::placeChosen, shell.tabs(), &EditorTabs::showPlace);
    });
    QObject::connect(&shell, &Shell::projectClosing, dock, [dock] { delete dock->widget(); });
}

}  // namespace bumpless
