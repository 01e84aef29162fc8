// The Edit menu, the project's pages, and the list of problems.

#include <QApplication>
#include <QDockWidget>
#include <QKeyEvent>
#include <QMenu>
#include <QSpinBox>
#include <QStatusBar>
#include <QToolBar>

#include "app/studio/project/editor_tabs.h"
#include "app/studio/project/problems_view.h"
#include "app/studio/shell/features.h"
#include "app/studio/shell/forms.h"
#include "app/studio/shell/shell.h"
#include "editors/text/find_bar.h"
#include "editors/text/st_editor.h"
#include "editors/text/text_page.h"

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

/// Undoes or redoes, and shows what that has changed.
void step(Shell& shell, bool back) {
    QUndoStack& history = shell.workspace()->history();
    if (back ? !history.canUndo() : !history.canRedo()) return;
    const QString done =
        back ? Shell::tr("Undone: %1").arg(history.undoText()) : Shell::tr("Redone: %1").arg(history.redoText());
    std::vector<Span> places;  // the last in each file, since an edit moves those before it
    const auto following = QObject::connect(shell.workspace(), &Workspace::edited, [&](const rewrite::Edit& edit) {
        std::erase_if(places, [&](Span place) { return place.file == edit.span.file; });
        places.push_back({edit.span.file, edit.span.begin, edit.span.begin + std::uint32_t(edit.text.size())});
    });
    back ? history.undo() : history.redo();
    QObject::disconnect(following);
    // The settings have no place to show.
    if (places.empty()) shell.statusBar()->showMessage(done, 4000);
    shell.tabs()->showChange(places);
}

void addHistory(Shell& shell) {
    constexpr auto kProject = Shell::Needs::Project;
    QAction* undo =
        shell.addCommand({"undo", Shell::tr("&Undo"), Shell::Menu::Edit, kProject, QKeySequence::Undo, Icon::Undo},
                         [&shell] { step(shell, true); });
    QAction* redo =
        shell.addCommand({"redo", Shell::tr("&Redo"), Shell::Menu::Edit, kProject, Shell::tr("Ctrl+Y"), Icon::Redo},
                         [&shell] { step(shell, false); });
    const auto name = [undo, redo](const QString& last, const QString& next) {
        undo->setText(last.isEmpty() ? Shell::tr("&Undo") : Shell::tr("&Undo: %1").arg(last));
        redo->setText(next.isEmpty() ? Shell::tr("&Redo") : Shell::tr("&Redo: %1").arg(next));
    };
    QObject::connect(&shell, &Shell::projectOpened, undo, [&shell, name] {
        const QUndoStack& history = shell.workspace()->history();
        const auto follow = [&history, name] { name(history.undoText(), history.redoText()); };
        follow();
        QObject::connect(&history, &QUndoStack::indexChanged, shell.tabs(), follow);
    });
    QObject::connect(&shell, &Shell::projectClosing, undo, [name] { name({}, {}); });
}

void askLine(Shell& shell, StEditor& text) {
    auto* line = new QSpinBox;
    line->setRange(1, text.lines());
    line->selectAll();
    openForm(&shell, Shell::tr("Go to line"), {{Shell::tr("Line"), line}}, [&shell, line, file = text.file()] {
        const std::uint32_t start =
            LineIndex(shell.workspace()->files()[file].text).startOf(std::uint32_t(line->value()));
        shell.tabs()->showPlace({file, start, start});
    });
}

void addTextCommands(Shell& shell) {
    const auto add = [&shell](Shell::Command command, const std::function<void(TextPage&)>& run) {
        command.menu = Shell::Menu::Edit;
        command.needs = Shell::Needs::Project;
        shell.addCommand(command, [&shell, run] {
            if (auto* page = qobject_cast<TextPage*>(shell.pages()->currentWidget())) run(*page);
        });
    };
    shell.addCommand({"find", Shell::tr("&Find and replace"), Shell::Menu::Edit, Shell::Needs::Project,
                      QKeySequence::Find, Icon::Find},
                     [&shell] {
                         Editor* editor = shell.tabs()->editor();
                         if (!editor || !editor->openFind()) shell.command("findInProject")->trigger();
                     });
    add({.id = "findNext", .text = Shell::tr("Find ne&xt"), .key = Shell::tr("F3")},
        [](TextPage& page) { page.findBar().find(FindBar::Direction::Next); });
    add({.id = "findPrevious", .text = Shell::tr("Find pre&vious"), .key = Shell::tr("Shift+F3")},
        [](TextPage& page) { page.findBar().find(FindBar::Direction::Previous); });
    add({.id = "goToLine", .text = Shell::tr("&Go to line…"), .key = Shell::tr("Ctrl+G")},
        [&shell](TextPage& page) { askLine(shell, page.text()); });
    add({.id = "comment", .text = Shell::tr("Co&mment or uncomment lines"), .key = Shell::tr("Ctrl+/")},
        [](TextPage& page) { page.text().toggleComment(); });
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
    addHistory(shell);
    addClipboard(shell);
    addTextCommands(shell);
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
