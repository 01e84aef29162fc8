#pragma once

#include <QMainWindow>
#include <functional>
#include <memory>
#include <optional>

#include "resources/theme/icons.h"

class QSettings;

namespace bumpless {

class BackgroundBuild;
class EditorTabs;
class OnlineCommands;
class PageTabs;
class Session;
class Targets;
class Workspace;
namespace protocol {
struct UnitStatus;
}

/// The window's frame, and what its features share: commands, docks, the session and the open project.
class Shell : public QMainWindow {
    Q_OBJECT

public:
    enum class Menu { File, Edit, View, Project, Page, Online, Station, Help };
    enum class Needs { Nothing, Project, Connection, ProjectAndConnection };
    /// What a command needs of the station, while that is online.
    using Condition = std::function<bool(const protocol::UnitStatus&)>;
    struct Command {
        QString id;  ///< stable; also the action's object name
        QString text;
        Menu menu = Menu::View;
        Needs needs = Needs::Nothing;
        QKeySequence key = {};
        std::optional<Icon> tool = std::nullopt;  ///< puts it on the tool bar too
    };

    /// The controller's programs are in `programFolder`, or else beside this one.
    explicit Shell(const QString& programFolder);
    ~Shell() override;

    /// A std::runtime_error from `run` is shown to the user.
    QAction* addCommand(const Command& command, const std::function<void()>& run, Condition applies = {});
    /// Null if there is none.
    QAction* command(const QString& id) const;
    const QList<QAction*>& commands() const { return commands_; }
    QMenu* menu(Menu which) const { return menus_[int(which)]; }
    QToolBar* tools() const { return tools_; }
    /// Shows a std::runtime_error from `act` to the user, and returns whether there was none.
    bool attempt(const std::function<void()>& act);

    /// A dock shows while a project is open. With `behind`, it becomes a tab beside the dock of that id.
    QDockWidget* addDock(const QString& id, const QString& title, Qt::DockWidgetArea area, const QString& behind = {});

    Session& session() const { return *session_; }
    Targets& targets() const { return *targets_; }
    OnlineCommands& online() const { return *online_; }
    /// The user's. Changes made through this one are written together, with one wait for the disk.
    QSettings& settings() const { return *settings_; }
    const QString& programFolder() const { return programFolder_; }

    // These are null while no project is open.
    Workspace* workspace() const;
    BackgroundBuild* build() const;
    EditorTabs* tabs() const;

    /// The project's, on the side that has the focus, or without a project those beside the welcome page.
    PageTabs* pages() const;
    /// Raises the page with that id, making it if need be. It lives until it is closed, or a project opens or closes.
    QWidget* showPage(const QString& id, const QString& title, const std::function<QWidget*()>& make);
    /// Opens a place that a controller has named, if the project has that file. Lines count from 1.
    void showSourceLine(const QString& file, int line);

    /// Warns if the station has forces. Returns false if the user wants to stay connected.
    bool mayLeaveStation();
    /// Asks about unsaved changes first, and shows why if it fails.
    void openProject(const QString& path);
    /// Returns false if the user wants to keep it open.
    bool closeProject();

Q_SIGNALS:
    void projectOpened();
    /// Follows that, once the window has been drawn with its docks.
    void projectShown();
    /// The project still exists; whatever points into it must go now.
    void projectClosing();
    void projectClosed();

protected:
    /// Closes the project without asking.
    void discardProject();
    bool mayLeaveProject();

private:
    struct Project;

    void updateCommands();
    void showPagesWithoutProject();
    /// Takes what is being typed into a cell, as Enter would.
    void finishEntry();
    bool mayLeaveUnsaved();

    QString programFolder_;
    QSettings* settings_;
    std::unique_ptr<Session> session_;
    std::unique_ptr<Targets> targets_;
    std::unique_ptr<OnlineCommands> online_;
    std::unique_ptr<Project> project_;
    QToolBar* tools_;
    QList<QMenu*> menus_;
    QList<QAction*> commands_;
    QList<std::tuple<QAction*, Needs, Condition>> conditions_;
};

}  // namespace bumpless
