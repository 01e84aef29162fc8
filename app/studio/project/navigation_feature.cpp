// Finding one's way: definitions, cross-references, renaming, the library and searching.

#include <QDockWidget>
#include <QLineEdit>
#include <QMenu>
#include <QMenuBar>

#include "app/studio/project/editor_tabs.h"
#include "app/studio/project/library_view.h"
#include "app/studio/project/references_view.h"
#include "app/studio/project/search_pane.h"
#include "app/studio/shell/features.h"
#include "app/studio/shell/forms.h"
#include "app/studio/shell/search_box.h"
#include "app/studio/shell/shell.h"
#include "editors/document/editor.h"

namespace bumpless {
namespace {

using Menu = Shell::Menu;
using Needs = Shell::Needs;

assist::Symbol symbolAtCaret(Shell& shell) {
    const auto analysis = shell.workspace()->currentAnalysis();
    const Editor* editor = shell.tabs()->editor();
    const auto caret = editor ? editor->caret() : std::nullopt;
    const auto symbol = caret ? assist::symbolAt(*analysis, caret->file, caret->begin) : std::nullopt;
    if (!symbol)
        throw std::runtime_error(
            Shell::tr("Put the caret on a declared name, or select a box or a block.").toStdString());
    return *symbol;
}

void raise(QDockWidget* dock) {
    dock->show();
    dock->raise();
}

void goToDefinition(Shell& shell) {
    const Span declaration = symbolAtCaret(shell).declarations.front();
    if (declaration.file < shell.workspace()->files().size()) return shell.tabs()->showPlace(declaration);
    for (const ast::Pou& pou : shell.workspace()->currentAnalysis()->trees[declaration.file]->pous)
        if (pou.span.holds(declaration)) Q_EMIT shell.tabs()->libraryEntryWanted(pou.name.text.c_str());
}

void askNewName(Shell& shell) {
    const assist::Symbol symbol = symbolAtCaret(shell);
    auto* field = new QLineEdit(symbol.name.c_str());
    field->selectAll();
    openForm(&shell, Shell::tr("Rename"), {{Shell::tr("New name"), field}}, [=, &shell] {
        shell.workspace()->rename(symbol.declarations.front(), field->text().trimmed().toStdString());
    });
}

void addLibrary(Shell& shell) {
    QDockWidget* dock = shell.addDock("library", Shell::tr("Library"), Qt::RightDockWidgetArea);
    QObject::connect(&shell, &Shell::projectOpened, dock, [&shell, dock] {
        auto* library = new LibraryView(*shell.workspace());
        dock->setWidget(library);
        QObject::connect(shell.tabs(), &EditorTabs::libraryEntryWanted, library, [dock, library](const QString& name) {
            raise(dock);
            library->showEntry(name);
        });
        QObject::connect(library, &LibraryView::chosen, library, [&shell](const QString& name) {
            if (Editor* editor = shell.tabs()->editor()) editor->insertCall(name);
        });
    });
    QObject::connect(&shell, &Shell::projectClosing, dock, [dock] { delete dock->widget(); });
}

void addProjectSearch(Shell& shell) {
    QDockWidget* dock = shell.addDock("search", Shell::tr("Search"), Qt::RightDockWidgetArea, "library");
    QObject::connect(&shell, &Shell::projectOpened, dock, [&shell, dock] {
        auto* pane = new SearchPane(*shell.workspace());
        dock->setWidget(pane);
        QObject::connect(&pane->results(), &PlaceList::placeChosen, shell.tabs(), &EditorTabs::showPlace);
    });
    QObject::connect(&shell, &Shell::projectClosing, dock, [dock] { delete dock->widget(); });
    shell.addCommand({"findInProject", Shell::tr("Find and replace in the pro&ject"), Menu::Edit, Needs::Project,
                      Shell::tr("Ctrl+Shift+F")},
                     [&shell, dock] {
                         const Editor* editor = shell.tabs()->editor();
                         raise(dock);
                         static_cast<SearchPane*>(dock->widget())->open(editor ? editor->selectedText() : QString());
                     });
}

}  // namespace

void addNavigationFeature(Shell& shell) {
    QDockWidget* dock =
        shell.addDock("references", Shell::tr("Cross-references"), Qt::BottomDockWidgetArea, "problems");
    shell.menu(Menu::Edit)->addSeparator();
    const QList<QAction*> onNames{
        shell.addCommand({"definition", Shell::tr("Go to &definition"), Menu::Edit, Needs::Project, Shell::tr("F12")},
                         [&shell] { goToDefinition(shell); }),
        shell.addCommand(
            {"references", Shell::tr("&Cross-references"), Menu::Edit, Needs::Project, Shell::tr("Shift+F12")},
            [&shell, dock] {
                const assist::Symbol symbol = symbolAtCaret(shell);
                static_cast<ReferencesView*>(dock->widget())->list(*shell.workspace()->currentAnalysis(), symbol);
                raise(dock);
            }),
        shell.addCommand({"rename", Shell::tr("Re&name…"), Menu::Edit, Needs::Project, Shell::tr("Ctrl+R")},
                         [&shell] { askNewName(shell); })};
    QObject::connect(&shell, &Shell::projectOpened, dock, [&shell, dock, onNames] {
        auto* references = new ReferencesView(*shell.workspace());
        dock->setWidget(references);
        QObject::connect(references, &ReferencesView::placeChosen, shell.tabs(), &EditorTabs::showPlace);
        QObject::connect(shell.tabs(), &EditorTabs::definitionWanted, onNames.front(), &QAction::trigger);
        QObject::connect(shell.tabs(), &EditorTabs::menuOpening, references,
                         [onNames](QMenu& menu) { menu.addActions(onNames); });
    });
    QObject::connect(&shell, &Shell::projectClosing, dock, [dock] { delete dock->widget(); });
    shell.addCommand({"back", Shell::tr("Go &back"), Menu::Edit, Needs::Project, Shell::tr("Alt+Left")},
                     [&shell] { shell.tabs()->retrace(true); });
    shell.addCommand({"forward", Shell::tr("Go for&ward"), Menu::Edit, Needs::Project, Shell::tr("Alt+Right")},
                     [&shell] { shell.tabs()->retrace(false); });
    addLibrary(shell);
    addProjectSearch(shell);

    auto* search = new SearchBox(shell);
    shell.menuBar()->setCornerWidget(search);
    shell.addCommand({"search", Shell::tr("&Search everywhere"), Menu::Edit, Needs::Nothing, Shell::tr("Ctrl+K")},
                     [search] {
                         search->selectAll();
                         search->setFocus();
                     });
}

}  // namespace bumpless
