#include "app/studio/shell/shell.h"

#include <QAbstractItemView>
#include <QDockWidget>
#include <QFileInfo>
#include <QLineEdit>
#include <QMenuBar>
#include <QMessageBox>
#include <QPushButton>
#include <QSettings>
#include <QSplitter>
#include <QStatusBar>
#include <QToolBar>

#include "app/studio/online/online_commands.h"
#include "app/studio/project/editor_tabs.h"
#include "app/studio/shell/forms.h"
#include "app/studio/stations/targets.h"
#include "editors/document/editor.h"
#include "editors/document/responsive.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless {

/// The views go before what they show.
struct Shell::Project {
    Project(const QString& path, Session& session)
        : workspace(path), build(workspace), tabs(workspace, build, session, frame) {}

    Workspace workspace;
    BackgroundBuild build;
    QSplitter frame;
    EditorTabs tabs;
};

Shell::Shell(const QString& programFolder)
    : programFolder_(programFolder),
      settings_(new QSettings(this)),
      session_(std::make_unique<Session>()),
      targets_(std::make_unique<Targets>(*session_, programFolder)),
      online_(std::make_unique<OnlineCommands>(this, *session_, *targets_)),
      tools_(addToolBar(tr("Tools"))) {
    tools_->setObjectName("tools");
    tools_->setMovable(false);
    tools_->setIconSize({18, 18});
    for (const QString& title : {tr("&File"), tr("&Edit"), tr("&View"), tr("&Project"), tr("Pa&ge"), tr("&Online"),
                                 tr("&Station"), tr("&Help")})
        menus_ << menuBar()->addMenu(title);
    conditions_.append({menu(Menu::Project)->menuAction(), Needs::Project, {}});
    setCorner(Qt::BottomLeftCorner, Qt::LeftDockWidgetArea);
    setTabPosition(Qt::AllDockWidgetAreas, QTabWidget::South);
    setWindowTitle("Bumpless");
    connect(session_.get(), &Session::updated, this, &Shell::updateCommands);
}

Shell::~Shell() {
    if (!project_) delete takeCentralWidget();  // its pages go before the session that they show
}

QAction* Shell::addCommand(const Command& command, const std::function<void()>& run, Condition applies) {
    QAction* action =
        menu(command.menu)->addAction(command.text, command.key, this, [this, run, needs = command.needs] {
            if (needs == Needs::Project || needs == Needs::ProjectAndConnection) finishEntry();
            attempt(run);
        });
    action->setObjectName(command.id);
    if (command.tool) {
        action->setIcon(icon(*command.tool));
        if (!command.key.isEmpty())
            action->setToolTip(action->toolTip() + " (" + command.key.toString(QKeySequence::NativeText) + ")");
        tools_->addAction(action);
    }
    commands_ << action;
    if (command.needs != Needs::Nothing) conditions_.append({action, command.needs, std::move(applies)});
    updateCommands();
    return action;
}

QAction* Shell::command(const QString& id) const {
    const auto found = std::ranges::find(commands_, id, &QObject::objectName);
    return found == commands_.end() ? nullptr : *found;
}

void Shell::updateCommands() {
    const bool online = session_->state() == Session::State::Online;
    for (const auto& [action, needs, applies] : std::as_const(conditions_)) {
        action->setEnabled((project_ || needs == Needs::Connection) && (online || needs == Needs::Project) &&
                           (!online || !applies || applies(session_->status())));
    }
}

void Shell::finishEntry() {
    for (Editor* editor : tabs()->editors()) editor->finishEntry();
    for (const QAbstractItemView* view : centralWidget()->findChildren<QAbstractItemView*>()) {
        QWidget* entry = view->indexWidget(view->currentIndex());
        if (!entry) continue;
        QAbstractItemDelegate* delegate = view->itemDelegateForIndex(view->currentIndex());
        Q_EMIT delegate->commitData(entry);
        // Taking the value may have closed it.
        if (view->indexWidget(view->currentIndex()) == entry) Q_EMIT delegate->closeEditor(entry);
    }
    auto* field = qobject_cast<QLineEdit*>(focusWidget());
    if (field && field->isModified() && field->isVisible() && centralWidget()->isAncestorOf(field))
        Q_EMIT field->editingFinished();
}

bool Shell::attempt(const std::function<void()>& act) {
    try {
        act();
        return true;
    } catch (const std::runtime_error& error) {
        showError(this, translated(messageOf(error)));
        return false;
    }
}

QDockWidget* Shell::addDock(const QString& id, const QString& title, Qt::DockWidgetArea area, const QString& behind) {
    auto* dock = new QDockWidget(title);
    dock->setObjectName(id);
    dock->setFeatures(QDockWidget::DockWidgetMovable | QDockWidget::DockWidgetClosable);
    addDockWidget(area, dock);
    if (auto* front = behind.isEmpty() ? nullptr : findChild<QDockWidget*>(behind)) {
        tabifyDockWidget(front, dock);
        front->raise();
    }
    return dock;
}

Workspace* Shell::workspace() const { return project_ ? &project_->workspace : nullptr; }
BackgroundBuild* Shell::build() const { return project_ ? &project_->build : nullptr; }
EditorTabs* Shell::tabs() const { return project_ ? &project_->tabs : nullptr; }

PageTabs* Shell::pages() const { return project_ ? tabs()->activeSide() : static_cast<PageTabs*>(centralWidget()); }

QWidget* Shell::showPage(const QString& id, const QString& title, const std::function<QWidget*()>& make) {
    // There is only one of each, and its place is on the first side.
    return (project_ ? tabs() : pages())->page(id, title, make);
}

void Shell::showSourceLine(const QString& file, int line) {
    for (std::uint32_t index = 0; project_ && index < workspace()->files().size(); ++index) {
        const auto& [path, text] = workspace()->files()[index];
        if (!path.ends_with("/" + file.toStdString())) continue;
        const LineIndex lines(text);
        const auto last = lines.lineOf(std::uint32_t(text.size()));
        const std::uint32_t start = lines.startOf(std::clamp(std::uint32_t(line), 1U, last));
        const auto first = std::uint32_t(std::min(text.find_first_not_of(" \t", start), text.size()));
        return project_->tabs.showPlace({index, first, std::uint32_t(std::min(text.find('\n', first), text.size()))});
    }
}

void Shell::openProject(const QString& path) {
    std::unique_ptr<Project> opened;
    if (!mayLeaveProject()) return;
    if (project_) tabs()->putToSleep();
    if (!attempt([&] { opened = std::make_unique<Project>(path, *session_); })) return;
    if (project_) {
        discardProject();
        showPagesWithoutProject();
        letWindowsRepaint();
    }
    project_ = std::move(opened);
    Workspace& workspace = project_->workspace;
    setCentralWidget(&project_->frame);
    project_->frame.show();  // now, or the docks take its room
    // Copies of a project have its name.
    const QString folder = QFileInfo(workspace.path()).completeBaseName();
    const bool saysAll = folder.compare(workspace.name(), Qt::CaseInsensitive) == 0;
    setWindowTitle(workspace.name() + (saysAll ? "" : " (" + folder + ")") + "[*] – Bumpless");
    connect(&workspace.history(), &QUndoStack::cleanChanged, &project_->tabs,
            [this](bool clean) { setWindowModified(!clean); });
    if (workspace.recover())
        statusBar()->showMessage(tr("Unsaved work was recovered. Undo goes back to the saved project."), 10'000);
    updateCommands();
    Q_EMIT projectOpened();
    if (workspace.analysis()) {
        // It has ended before there was anybody to tell.
        Q_EMIT workspace.problemsFound();
        Q_EMIT workspace.analysed();
    }
    letWindowsRepaint();
    Q_EMIT projectShown();
}

bool Shell::mayLeaveStation() {
    std::size_t forces = 0;
    for (const protocol::CoreStatus& core : session_->status().cores) forces += core.forces.size();
    if (forces == 0 || session_->state() == Session::State::Offline) return true;
    QMessageBox box(QMessageBox::Warning, "Bumpless",
                    tr("%1 has forces (%2). They stay in effect when you leave, until someone releases them.")
                        .arg(session_->target().name.c_str(), QString::number(forces)),
                    QMessageBox::Cancel, this);
    box.setTextFormat(Qt::PlainText);
    const QPushButton *leave = box.addButton(tr("Leave them forced"), QMessageBox::AcceptRole),
                      *list = box.addButton(tr("Show the forces"), QMessageBox::ActionRole);
    box.exec();
    if (box.clickedButton() == list) command("forces")->trigger();
    return box.clickedButton() == leave;
}

bool Shell::mayLeaveProject() { return mayLeaveStation() && mayLeaveUnsaved(); }

bool Shell::mayLeaveUnsaved() {
    if (project_) finishEntry();
    if (!project_ || workspace()->history().isClean()) return true;
    QMessageBox box(QMessageBox::Question, "Bumpless", tr("Save the changes to %1?").arg(workspace()->name()),
                    QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, this);
    box.setTextFormat(Qt::PlainText);
    const int answer = box.exec();
    return answer == QMessageBox::Discard || (answer == QMessageBox::Save && attempt([this] { workspace()->save(); }));
}

bool Shell::closeProject() {
    if (!mayLeaveProject()) return false;
    if (project_) tabs()->putToSleep();
    discardProject();
    showPagesWithoutProject();
    Q_EMIT projectClosed();
    return true;
}

void Shell::showPagesWithoutProject() {
    setCentralWidget(new PageTabs);
    pages()->setTabBarAutoHide(true);
}

void Shell::discardProject() {
    if (!project_) return;
    Q_EMIT projectClosing();
    session_->close();
    setUpdatesEnabled(false);  // there is nothing to see in between
    letWindowsRepaint();
    project_.reset();
    setUpdatesEnabled(true);
    setWindowModified(false);
    setWindowTitle("Bumpless");
    updateCommands();
}

}  // namespace bumpless
