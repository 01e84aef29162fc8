// The Edit menu, the project's pages, and the list of problems.

#include <QDockWidget>
#include <QToolBar>

#include "app/studio/editor_tabs.h"
#include "app/studio/features.h"
#include "app/studio/problems_view.h"
#include "app/studio/shell.h"

namespace bumpless {

void addEditingFeature(Shell& shell) {
    using Menu = Shell::Menu;
    constexpr auto kProject = Shell::Needs::Project;
    shell.addCommand({"undo", Shell::tr("&Undo"), Menu::Edit, kProject, QKeySequence::Undo, Icon::Undo},
                     [&shell] { shell.workspace()->history().undo(); });
    shell.addCommand({"redo", Shell::tr("&Redo"), Menu::Edit, kProject, Shell::tr("Ctrl+Y"), Icon::Redo},
                     [&shell] { shell.workspace()->history().redo(); });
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
