#pragma once

#include <QMainWindow>
#include <memory>

namespace bumpless {

class OnlineCommands;
class Session;
class StatusStrip;
class WatchView;

/// Assembles the workstation's parts, and opens and closes projects.
class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    /// The controller's programs are in `programFolder`, or else beside this one.
    explicit MainWindow(const QString& programFolder = {});
    ~MainWindow() override;

    void openProject(const QString& path);
    /// Opens the tank example and runs it on the local station.
    void startDemo();

protected:
    void closeEvent(QCloseEvent* event) override;

private:
    struct Project;

    void addFileAndEditMenus();
    void addOnlineAndViewMenus();
    QAction* command(QMenu* menu, const QString& id, const QString& text, const QKeySequence& key,
                     const std::function<void()>& run);
    QDockWidget* dock(const QString& id, const QString& title, Qt::DockWidgetArea area);
    void showWelcome();
    void openExample(const QString& example);
    void askNewProject();
    bool attempt(const std::function<void()>& act);
    bool mayLeaveProject();
    void closeProject();
    void updateCommands();

    std::unique_ptr<Session> session_;
    std::unique_ptr<OnlineCommands> online_;
    std::unique_ptr<Project> project_;
    QToolBar* tools_;
    QDockWidget *treeDock_, *problemsDock_, *watchDock_, *coresDock_;
    WatchView* watch_;
    StatusStrip* strip_;
    QList<QAction*> needProject_, needLink_;
};

}  // namespace bumpless
