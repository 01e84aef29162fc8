// Creating, opening and saving projects, and the project tree.

#include <QComboBox>
#include <QDockWidget>
#include <QFileDialog>
#include <QLineEdit>
#include <QMenu>
#include <QSettings>
#include <QToolBar>

#include "app/studio/project/editor_tabs.h"
#include "app/studio/project/project_files.h"
#include "app/studio/project/project_tree.h"
#include "app/studio/shell/features.h"
#include "app/studio/shell/forms.h"
#include "app/studio/shell/shell.h"
#include "app/studio/shell/welcome_page.h"
#include "editors/document/responsive.h"
#include "monitor/views/session.h"

namespace bumpless {
namespace {

using Menu = Shell::Menu;
using Needs = Shell::Needs;

void askNewProject(Shell& shell) {
    auto* name = new QLineEdit(Shell::tr("Plant"));
    auto* location = folderField(QDir::homePath());
    auto* cores = new QComboBox;
    cores->addItems({Shell::tr("One core, at 10 ms"), Shell::tr("Two cores, at 10 ms and 100 ms")});
    cores->setCurrentIndex(1);
    name->selectAll();
    openForm(&shell, Shell::tr("Create project"),
             {{Shell::tr("Name"), name}, {Shell::tr("In folder"), location}, {Shell::tr("Controller"), cores}},
             [=, &shell] {
                 const QString folder = QDir(location->text()).filePath(name->text().trimmed());
                 createProject(folder, cores->currentIndex() + 1);
                 shell.openProject(folder);
             });
}

QWidget* makeWelcome(Shell& shell) {
    auto* page = new WelcomePage(shell);
    QObject::connect(page, &WelcomePage::exampleChosen, &shell, [&shell](const QString& example) {
        shell.attempt([&] { shell.openProject(exampleFolder(example)); });
    });
    QObject::connect(page, &WelcomePage::projectChosen, &shell, &Shell::openProject);
    return page;
}

void askOtherFolder(Shell& shell) {
    QLineEdit* folder = folderField(shell.workspace()->path() + "-2");
    openForm(&shell, Shell::tr("Save as"), {{Shell::tr("New project's folder"), folder}}, [&shell, folder] {
        if (!shell.mayLeaveStation()) return;
        shell.workspace()->saveCopy(folder->text());
        shell.session().close();
        shell.workspace()->history().setClean();  // the edits are in the copy
        shell.openProject(folder->text());
    });
}

QString tabsKey(const Workspace& workspace) { return "tabs/" + workspace.path().toUtf8().toHex(); }

void rememberTabs(const Shell& shell) {
    QStringList tabs;
    for (const Span place : shell.tabs()->positions())
        tabs << QString("%1:").arg(place.begin) + shell.workspace()->files()[place.file].path.c_str();
    shell.settings().setValue(tabsKey(*shell.workspace()), tabs);
}

/// Or else opens the first POU.
void restoreTabs(const Shell& shell) {
    const std::vector<SourceFile>& files = shell.workspace()->files();
    std::vector<Span> places;
    for (const QString& tab : shell.settings().value(tabsKey(*shell.workspace())).toStringList()) {
        const auto file = std::ranges::find(files, tab.section(':', 1).toStdString(), &SourceFile::path);
        if (file == files.end()) continue;
        const auto offset = std::min(tab.section(':', 0, 0).toUInt(), std::uint32_t(file->text.size()));
        places.push_back({std::uint32_t(file - files.begin()), offset, offset});
    }
    if (const auto pous = shell.workspace()->sources().pous(); places.empty() && !pous.empty())
        places.push_back(rewrite::startOf(pous.front()->span));
    shell.tabs()->restore(places);
}

void showProject(Shell& shell, QDockWidget* dock) {
    Workspace& workspace = *shell.workspace();
    EditorTabs* tabs = shell.tabs();
    auto* tree = new ProjectTree(workspace);
    dock->setWidget(tree->makePane());
    letWindowsRepaint();
    QObject::connect(tree, &ProjectTree::placeChosen, tabs, &EditorTabs::showPlace);
    QObject::connect(tree, &ProjectTree::fileRemoved, tabs, &EditorTabs::closeFile);
    QObject::connect(tree, &ProjectTree::commandChosen, tabs,
                     [&shell](const QString& id) { shell.command(id)->trigger(); });
}

}  // namespace

void addProjectFeature(Shell& shell) {
    shell.addCommand({"new", Shell::tr("&New project…"), Menu::File, Needs::Nothing, QKeySequence::New, Icon::New},
                     [&shell] { askNewProject(shell); });
    shell.addCommand(
        {"open", Shell::tr("&Open project…"), Menu::File, Needs::Nothing, QKeySequence::Open, Icon::Open}, [&shell] {
            const QString folder = QFileDialog::getExistingDirectory(&shell, Shell::tr("Open a project's folder"));
            if (!folder.isEmpty()) shell.openProject(folder);
        });
    QMenu* recent = shell.menu(Menu::File)->addMenu(Shell::tr("&Recent projects"));
    QObject::connect(recent, &QMenu::aboutToShow, &shell, [&shell, recent] {
        recent->clear();
        for (const QString& path : WelcomePage::recentProjects())
            recent->addAction(QString(path).replace("&", "&&"), &shell, [&shell, path] { shell.openProject(path); });
        if (recent->isEmpty()) recent->addAction(Shell::tr("None yet"))->setEnabled(false);
    });
    shell.addCommand({"save", Shell::tr("&Save"), Menu::File, Needs::Project, QKeySequence::Save, Icon::Save},
                     [&shell] { shell.workspace()->save(); });
    shell.addCommand({"saveAs", Shell::tr("Save &as…"), Menu::File, Needs::Project, Shell::tr("Ctrl+Shift+S")},
                     [&shell] { askOtherFolder(shell); });
    shell.addCommand({"close", Shell::tr("&Close project"), Menu::File, Needs::Project},
                     [&shell] { shell.closeProject(); });
    shell.tools()->addSeparator();

    QDockWidget* dock = shell.addDock("project", Shell::tr("Project"), Qt::LeftDockWidgetArea);
    for (int kind = 0; const QString& title : ProjectTree::newUnitTitles()) {
        shell.addCommand(
            {QString("addUnit%1").arg(kind), title + "…", Menu::Project, Needs::Project},
            [dock, which = rewrite::UnitKind(kind)] { dock->findChild<ProjectTree*>()->askNewUnit(which); });
        ++kind;
    }
    QMenu* structure = shell.menu(Menu::Project)->addMenu(Shell::tr("&Structure"));
    QObject::connect(structure, &QMenu::aboutToShow, dock, [structure, dock] {
        structure->clear();
        dock->findChild<ProjectTree*>()->fillMenu(*structure, false);
    });
    QObject::connect(&shell, &Shell::projectOpened, dock, [&shell, dock] { showProject(shell, dock); });
    QObject::connect(&shell, &Shell::projectShown, dock, [&shell] {
        restoreTabs(shell);
        letWindowsRepaint();
        WelcomePage::remember(shell.workspace()->path());
    });
    QObject::connect(&shell, &Shell::projectClosing, dock, [&shell, dock] {
        rememberTabs(shell);
        delete dock->widget();
    });
    QObject::connect(&shell, &Shell::projectClosed, dock, [&shell] {
        const auto welcome = [&shell] {
            shell.showPage("welcome", Shell::tr("Welcome"), [&shell] { return makeWelcome(shell); });
        };
        QObject::connect(shell.pages(), &PageTabs::emptied, &shell, welcome);
        welcome();
    });
}

}  // namespace bumpless
