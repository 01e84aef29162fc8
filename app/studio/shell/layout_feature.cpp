// The theme, and where the docks are. Editing and monitoring each remember their own layout.

#include <QDockWidget>
#include <QLayout>
#include <QMenu>
#include <QSettings>
#include <QTimer>

#include "app/studio/shell/features.h"
#include "app/studio/shell/shell.h"
#include "monitor/views/session.h"

namespace bumpless {
namespace {

class DockLayouts : public QObject {
public:
    explicit DockLayouts(Shell& shell) : QObject(&shell), shell_(shell), original_(shell.saveState()) {
        connect(&shell, &Shell::projectOpened, this, [this] { enter(wanted()); });
        connect(&shell, &Shell::projectClosing, this, [this] { leave(); });
        connect(&shell, &Shell::projectClosed, this, [this] {
            for (QDockWidget* pane : shell_.findChildren<QDockWidget*>()) pane->hide();
            wasConnected_ = false;
        });
        connect(&shell.session(), &Session::updated, this, [this] {
            if (!shell_.workspace()) followWithoutProject();
            // Going online has other work to do first.
            constexpr int kSoonMs = 150;
            if (mustChange())
                QTimer::singleShot(kSoonMs, this, [this] {
                    if (!mustChange()) return;
                    leave();
                    enter(wanted());
                });
        });
    }

    void reset() {
        shell_.settings().remove("layout");
        enter(wanted());
    }

private:
    QString wanted() const {
        return shell_.session().state() == Session::State::Offline ? "layout/editing" : "layout/monitoring";
    }
    /// Operator mode takes the window over, and its layout is not one to remember.
    bool isAtWork() const { return !shell_.command("operatorMode") || !shell_.command("operatorMode")->isChecked(); }
    bool mustChange() const { return !current_.isEmpty() && current_ != wanted() && isAtWork(); }
    QDockWidget* dock(const char* id) const { return shell_.findChild<QDockWidget*>(id); }

    /// A station can be watched without its project.
    void followWithoutProject() {
        const bool connected = shell_.session().state() != Session::State::Offline;
        if (!isAtWork() || std::exchange(wasConnected_, connected) == connected) return;
        for (const char* id : {"watch", "cores"}) dock(id)->setVisible(connected);
        shell_.resizeDocks({dock("watch")}, {170}, Qt::Vertical);
    }

    void leave() {
        if (isAtWork()) shell_.settings().setValue(current_, shell_.saveState());
        current_.clear();
    }

    void enter(const QString& layout) {
        current_ = layout;
        if (!isAtWork() || shell_.restoreState(shell_.settings().value(layout).toByteArray())) return;
        shell_.restoreState(original_);
        for (QDockWidget* pane : shell_.findChildren<QDockWidget*>()) pane->show();
        // Sizes take only once the docks have been laid out.
        shell_.layout()->activate();
        for (const char* id : {"problems", "watch", layout.endsWith("editing") ? "library" : "cores"})
            if (dock(id)) dock(id)->raise();
        shell_.resizeDocks({dock("project"), dock("cores")}, {220, 300}, Qt::Horizontal);
        shell_.resizeDocks({dock("watch")}, {200}, Qt::Vertical);
        shell_.layout()->activate();
        shell_.resizeDocks({dock("problems"), dock("watch")}, {480, 660}, Qt::Horizontal);
    }

    Shell& shell_;
    QByteArray original_;
    QString current_;
    bool wasConnected_ = false;
};

}  // namespace

void addLayoutFeature(Shell& shell) {
    QMenu* view = shell.menu(Shell::Menu::View);
    view->addSeparator();
    for (const QDockWidget* pane : shell.findChildren<QDockWidget*>()) view->addAction(pane->toggleViewAction());
    view->addSeparator();
    shell.addCommand({"resetLayout", Shell::tr("&Reset layout"), Shell::Menu::View, Shell::Needs::Project},
                     [layouts = new DockLayouts(shell)] { layouts->reset(); });
    QAction* dark = shell.addCommand({"dark", Shell::tr("&Dark theme")}, [] {
        const bool toDark = Theme::instance().mode() == Theme::Mode::Light;
        QSettings().setValue("dark", toDark);
        Theme::instance().setMode(toDark ? Theme::Mode::Dark : Theme::Mode::Light);
    });
    dark->setCheckable(true);
    dark->setChecked(Theme::instance().mode() == Theme::Mode::Dark);
    shell.menu(Shell::Menu::File)->addSeparator();
    shell.addCommand({"quit", Shell::tr("&Quit"), Shell::Menu::File, Shell::Needs::Nothing, Shell::tr("Ctrl+Q")},
                     [&shell] { shell.close(); });
}

}  // namespace bumpless
