// Turning and closing pages, and menu entries for the tools of pages and panes.

#include <QDockWidget>
#include <QMenu>

#include "app/studio/project/editor_tabs.h"
#include "app/studio/shell/features.h"
#include "app/studio/shell/shell.h"
#include "app/studio/shell/tool_menus.h"
#include "editors/document/editor.h"

namespace bumpless {
namespace {

void fillPageMenu(const Shell& shell, QMenu& menu) {
    clearWithSubmenus(menu);
    // An editor's own menu has all that its buttons' menus have.
    Editor* editor = shell.tabs() ? shell.tabs()->editor() : nullptr;
    const bool isEditor = editor && editor->fillMenu(menu);
    addToolsOf(*shell.pages()->currentWidget(), menu, !isEditor);
    if (menu.isEmpty()) menu.addAction(Shell::tr("This page has no commands of its own"))->setEnabled(false);
}

}  // namespace

void addPagesFeature(Shell& shell) {
    using Menu = Shell::Menu;
    constexpr auto kAlways = Shell::Needs::Nothing;
    QMenu* menu = shell.menu(Menu::Page);
    QObject::connect(menu, &QMenu::aboutToShow, &shell, [&shell, menu] { fillPageMenu(shell, *menu); });
    addToolsOf(*shell.findChild<QDockWidget*>("watch"), *shell.menu(Menu::Online)->addMenu(Shell::tr("&Watch list")));
    addToolsOf(*shell.findChild<QDockWidget*>("alarms"), *shell.menu(Menu::Online)->addMenu(Shell::tr("A&larms")));

    shell.menu(Menu::View)->addSeparator();
    shell.addCommand({"nextPage", Shell::tr("&Next page"), Menu::View, kAlways, Shell::tr("Ctrl+Tab")},
                     [&shell] { shell.pages()->turn(1); });
    shell.addCommand({"previousPage", Shell::tr("&Previous page"), Menu::View, kAlways, Shell::tr("Ctrl+Shift+Tab")},
                     [&shell] { shell.pages()->turn(-1); });
    shell.addCommand({"closePage", Shell::tr("C&lose page"), Menu::View, kAlways, Shell::tr("Ctrl+W")},
                     [&shell] { shell.pages()->closePage(shell.pages()->currentWidget()); });
    QAction* split =
        shell.addCommand({"split", Shell::tr("&Split view"), Menu::View, Shell::Needs::Project, Shell::tr("Ctrl+\\")},
                         [&shell] { shell.tabs()->split(shell.command("split")->isChecked()); });
    split->setCheckable(true);
    QObject::connect(&shell, &Shell::projectOpened, split, [&shell, split] {
        QObject::connect(shell.tabs(), &EditorTabs::splitChanged, split, &QAction::setChecked);
    });
    QObject::connect(&shell, &Shell::projectClosing, split, [split] { split->setChecked(false); });
}

}  // namespace bumpless
