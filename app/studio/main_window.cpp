#include "app/studio/main_window.h"

#include <QCloseEvent>
#include <QComboBox>
#include <QDockWidget>
#include <QFileDialog>
#include <QLayout>
#include <QLineEdit>
#include <QMenuBar>
#include <QMessageBox>
#include <QSettings>
#include <QStatusBar>
#include <QToolBar>
#include <QToolButton>

#include "app/studio/editor_tabs.h"
#include "app/studio/forms.h"
#include "app/studio/online_commands.h"
#include "app/studio/problems_view.h"
#include "app/studio/project_files.h"
#include "app/studio/project_tree.h"
#include "app/studio/welcome_page.h"
#include "monitor/views/status_views.h"
#include "monitor/views/watch_view.h"

namespace bumpless {

/// The parts that exist while a project is open. The views go before what they show.
struct MainWindow::Project {
    Project(const QString& path, Session& session)
        : workspace(path), build(workspace), tabs(workspace, build, session), tree(workspace), problems(workspace) {}

    QString watchKey() const { return "watch/" + workspace.path().toUtf8().toHex(); }

    Workspace workspace;
    BackgroundBuild build;
    EditorTabs tabs;
    ProjectTree tree;
    ProblemsView problems;
};

MainWindow::MainWindow(const QString& programFolder)
    : session_(std::make_unique<Session>()),
      online_(std::make_unique<OnlineCommands>(this, *session_, programFolder)),
      tools_(addToolBar(tr("Tools"))),
      treeDock_(dock("project", tr("Project"), Qt::LeftDockWidgetArea)),
      problemsDock_(dock("problems", tr("Problems"), Qt::BottomDockWidgetArea)),
      watchDock_(dock("watch", tr("Watch"), Qt::BottomDockWidgetArea)),
      coresDock_(dock("cores", tr("Cores"), Qt::RightDockWidgetArea)),
      watch_(new WatchView(*session_)),
      strip_(new StatusStrip(*session_)) {
    Theme::instance().setMode(QSettings().value("dark").toBool() ? Theme::Mode::Dark : Theme::Mode::Light);
    setWindowIcon(icon(Icon::Application, Theme::Role::Selection));
    setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
    tools_->setMovable(false);
    tools_->setIconSize({18, 18});
    watchDock_->setWidget(watch_);
    coresDock_->setWidget(new CorePanels(*session_));
    statusBar()->addWidget(strip_, 1);
    addFileAndEditMenus();
    addOnlineAndViewMenus();
    connect(session_.get(), &Session::updated, this, &MainWindow::updateCommands);
    resize(1366, 768);
    restoreGeometry(QSettings().value("geometry").toByteArray());
    showWelcome();
}

MainWindow::~MainWindow() { closeProject(); }

QDockWidget* MainWindow::dock(const QString& id, const QString& title, Qt::DockWidgetArea area) {
    auto* made = new QDockWidget(title);
    made->setObjectName(id);
    made->setFeatures(QDockWidget::DockWidgetMovable | QDockWidget::DockWidgetClosable);
    addDockWidget(area, made);
    return made;
}

QAction* MainWindow::command(QMenu* menu, const QString& id, const QString& text, const QKeySequence& key,
                             const std::function<void()>& run) {
    static const QHash<QString, Icon> kOnToolBar{{"new", Icon::New},
                                                 {"open", Icon::Open},
                                                 {"save", Icon::Save},
                                                 {"undo", Icon::Undo},
                                                 {"redo", Icon::Redo},
                                                 {"find", Icon::Find},
                                                 {"download", Icon::Download},
                                                 {"start", Icon::Start},
                                                 {"pause", Icon::Pause},
                                                 {"step", Icon::Step},
                                                 {"stop", Icon::Stop},
                                                 {"connect", Icon::Connect},
                                                 {"disconnect", Icon::Disconnect}};
    QAction* action = menu->addAction(text, key, this, run);
    action->setObjectName(id);
    if (kOnToolBar.contains(id)) {
        action->setIcon(icon(kOnToolBar[id]));
        tools_->addAction(action);
    }
    return action;
}

void MainWindow::addFileAndEditMenus() {
    QMenu* file = menuBar()->addMenu(tr("&File"));
    command(file, "new", tr("&New project…"), QKeySequence::New, [this] { askNewProject(); });
    command(file, "open", tr("&Open project…"), QKeySequence::Open, [this] {
        const QString folder = QFileDialog::getExistingDirectory(this, tr("Open a project's folder"));
        if (!folder.isEmpty()) openProject(folder);
    });
    needProject_ << command(file, "save", tr("&Save"), QKeySequence::Save,
                            [this] { attempt([this] { project_->workspace.save(); }); });
    needProject_ << command(file, "close", tr("&Close project"), {}, [this] {
        if (mayLeaveProject()) showWelcome();
    });
    command(file, "quit", tr("&Quit"), tr("Ctrl+Q"), [this] { close(); });
    tools_->addSeparator();

    QMenu* edit = menuBar()->addMenu(tr("&Edit"));
    needProject_ << command(edit, "undo", tr("&Undo"), QKeySequence::Undo,
                            [this] { project_->workspace.history().undo(); });
    needProject_ << command(edit, "redo", tr("&Redo"), tr("Ctrl+Y"), [this] { project_->workspace.history().redo(); });
    needProject_ << command(edit, "find", tr("&Find and replace"), QKeySequence::Find,
                            [this] { project_->tabs.openFindBar(); });
    tools_->addSeparator();

    QMenu* structure = menuBar()->addMenu(tr("&Project"));
    needProject_ << structure->menuAction();
    connect(structure, &QMenu::aboutToShow, this, [this, structure] {
        structure->clear();
        project_->tree.fillMenu(*structure);
    });
}

void MainWindow::addOnlineAndViewMenus() {
    QMenu* menu = menuBar()->addMenu(tr("&Online"));
    needProject_ << command(menu, "download", tr("&Download"), tr("F5"),
                            [this] { online_->download(project_->build); });
    static_cast<QToolButton*>(tools_->widgetForAction(needProject_.back()))
        ->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    const auto control = [&](const QString& id, const QString& act, const QString& key, scan::RunCommand what,
                             const QString& effect) {
        needLink_ << command(menu, id, act, key, [=, this] { online_->control(what, act, effect); });
    };
    control("start", tr("Start"), tr("F6"), scan::RunCommand::Start, tr("The program drives the outputs."));
    control("pause", tr("Pause"), tr("F7"), scan::RunCommand::Pause,
            tr("Control halts, and outputs hold their values."));
    control("step", tr("Single scan"), tr("F8"), scan::RunCommand::SingleScan, {});
    control("stop", tr("Stop"), tr("Shift+F6"), scan::RunCommand::Stop,
            tr("Control halts, and outputs go to their safe values."));
    menu->addSeparator();
    tools_->addSeparator();
    needProject_ << command(menu, "connect", tr("&Connect to a station folder…"), {},
                            [this] { online_->connectToStation(); });
    needProject_ << command(menu, "address", tr("Connect to an &address…"), {},
                            [this] { online_->connectToAddress(); });
    command(menu, "disconnect", tr("D&isconnect"), {}, [this] { session_->close(); });

    QMenu* view = menuBar()->addMenu(tr("&View"));
    needProject_ << command(view, "showVariables", tr("&Variables"), tr("Ctrl+1"),
                            [this] { project_->tabs.showVariables(); });
    needProject_ << command(view, "showBytecode", tr("&Memory and bytecode"), tr("Ctrl+2"),
                            [this] { project_->tabs.showBytecode(); });
    view->addSeparator();
    for (const QDockWidget* pane : {treeDock_, problemsDock_, watchDock_, coresDock_})
        view->addAction(pane->toggleViewAction());
    view->addSeparator();
    QAction* dark = command(view, "dark", tr("&Dark theme"), {}, [] {
        const bool toDark = Theme::instance().mode() == Theme::Mode::Light;
        QSettings().setValue("dark", toDark);
        Theme::instance().setMode(toDark ? Theme::Mode::Dark : Theme::Mode::Light);
    });
    dark->setCheckable(true);
    dark->setChecked(Theme::instance().mode() == Theme::Mode::Dark);
}

void MainWindow::updateCommands() {
    for (QAction* action : std::as_const(needProject_)) action->setEnabled(project_ != nullptr);
    for (QAction* action : std::as_const(needLink_)) action->setEnabled(session_->state() == Session::State::Online);
}

bool MainWindow::attempt(const std::function<void()>& act) {
    try {
        act();
        return true;
    } catch (const std::runtime_error& error) {
        showError(this, error.what());
        return false;
    }
}

void MainWindow::showWelcome() {
    closeProject();
    auto* page = new WelcomePage(findChild<QAction*>("new"), findChild<QAction*>("open"));
    connect(page, &WelcomePage::exampleChosen, this, &MainWindow::openExample);
    connect(page, &WelcomePage::projectChosen, this, &MainWindow::openProject);
    setCentralWidget(page);
    for (QDockWidget* pane : {treeDock_, problemsDock_, watchDock_, coresDock_}) pane->hide();
    setWindowTitle("Bumpless");
    updateCommands();
}

void MainWindow::askNewProject() {
    auto* name = new QLineEdit(tr("Plant"));
    auto* location = new QLineEdit(QDir::homePath());
    auto* cores = new QComboBox;
    cores->addItems({tr("One core, at 10 ms"), tr("Two cores, at 10 ms and 100 ms")});
    cores->setCurrentIndex(1);
    name->selectAll();
    openForm(this, tr("Create project"), {{tr("Name"), name}, {tr("In folder"), location}, {tr("Controller"), cores}},
             [=, this] {
                 const QString folder = QDir(location->text()).filePath(name->text().trimmed());
                 createProject(folder, cores->currentIndex() + 1);
                 openProject(folder);
             });
}

void MainWindow::openExample(const QString& example) {
    attempt([&] { openProject(exampleFolder(example)); });
}

void MainWindow::openProject(const QString& path) {
    std::unique_ptr<Project> opened;
    if (!mayLeaveProject() || !attempt([&] { opened = std::make_unique<Project>(path, *session_); })) return;
    closeProject();
    project_ = std::move(opened);
    auto& [workspace, build, tabs, tree, problems] = *project_;
    setCentralWidget(&tabs);
    tabs.show();  // now, or the docks take its room
    treeDock_->setWidget(&tree);
    problemsDock_->setWidget(&problems);
    for (QDockWidget* pane : {treeDock_, problemsDock_, watchDock_, coresDock_}) pane->show();
    // Sizes take only once the docks have been laid out.
    layout()->activate();
    resizeDocks({treeDock_, coresDock_}, {230, 320}, Qt::Horizontal);
    resizeDocks({watchDock_}, {200}, Qt::Vertical);
    layout()->activate();
    resizeDocks({problemsDock_, watchDock_}, {460, 670}, Qt::Horizontal);

    connect(&tree, &ProjectTree::placeChosen, &tabs, &EditorTabs::showPlace);
    connect(&tree, &ProjectTree::variablesChosen, &tabs, &EditorTabs::showVariables);
    connect(&tree, &ProjectTree::bytecodeChosen, &tabs, &EditorTabs::showBytecode);
    connect(&problems, &ProblemsView::placeChosen, &tabs, &EditorTabs::showPlace);
    connect(&tabs, &EditorTabs::watchRequested, watch_, &WatchView::add);
    connect(&build, &BackgroundBuild::finished, this,
            [this] { strip_->setProjectIdentity(project_->build.result()->application.image.identity); });
    connect(&workspace.history(), &QUndoStack::cleanChanged, &tabs, [this](bool clean) { setWindowModified(!clean); });

    setWindowTitle(workspace.name() + "[*] – Bumpless");
    setWindowModified(false);
    WelcomePage::remember(workspace.path());
    for (const QString& name : QSettings().value(project_->watchKey()).toStringList()) watch_->add(name);
    if (workspace.recover())
        statusBar()->showMessage(tr("Unsaved work was recovered. Undo goes back to the saved project."), 10'000);
    tabs.showVariables();
    if (const auto pous = workspace.sources().pous(); !pous.empty())
        tabs.showPlace(rewrite::startOf(pous.front()->span));
    updateCommands();
}

void MainWindow::startDemo() {
    openExample("tank");
    if (!project_) return;
    for (const char* name : {"Level", "Setpoint", "Pump", "Sequence.state", "Sequence.settled"}) watch_->add(name);
    online_->download(project_->build);
}

bool MainWindow::mayLeaveProject() {
    if (!project_ || project_->workspace.history().isClean()) return true;
    QMessageBox box(QMessageBox::Question, "Bumpless", tr("Save the changes to %1?").arg(project_->workspace.name()),
                    QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, this);
    box.setTextFormat(Qt::PlainText);
    const int answer = box.exec();
    return answer == QMessageBox::Discard ||
           (answer == QMessageBox::Save && attempt([this] { project_->workspace.save(); }));
}

void MainWindow::closeProject() {
    if (!project_) return;
    QSettings().setValue(project_->watchKey(), watch_->names());
    watch_->clear();
    session_->close();
    strip_->setProjectIdentity(0);
    takeCentralWidget();
    project_.reset();
}

void MainWindow::closeEvent(QCloseEvent* event) {
    event->setAccepted(mayLeaveProject());
    QSettings().setValue("geometry", saveGeometry());
}

}  // namespace bumpless
