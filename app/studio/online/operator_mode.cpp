#include "app/studio/online/operator_mode.h"

#include <QEvent>
#include <QFileInfo>
#include <QPointer>
#include <QTabBar>
#include <QToolBar>

#include "app/studio/project/background_build.h"
#include "app/studio/shell/shell.h"
#include "app/studio/stations/targets.h"
#include "monitor/views/displays/operator_view.h"
#include "monitor/views/status/status_views.h"

namespace bumpless {
namespace {

/// Lays the operator's view over the window, and hides all that lies beneath, so that no key reaches an editor.
class OperatorMode : public QObject {
public:
    OperatorMode(Shell& shell, Historian& historian, std::function<QString()> lastStation)
        : QObject(&shell), shell_(shell), historian_(historian), lastStation_(std::move(lastStation)) {
        shell.installEventFilter(this);
        connect(&shell.session(), &Session::updated, this, [this] { showState(); });
    }

    void set(bool on) {
        if (on == (view_ != nullptr)) return;
        if (!on) return leave();
        view_ = new OperatorView(shell_.session(), historian_, &shell_);
        const auto offer = [&](const char* id, const QString& text) {
            return view_->tools()->addAction(text, shell_.command(id), &QAction::trigger);
        };
        open_ = view_->tools()->addAction(Shell::tr("Open project…"), this, [this] {
            // Outside the mode, so that the project's docks are laid out.
            for (const char* id : {"operatorMode", "open", "operatorMode"}) shell_.command(id)->trigger();
        });
        connect_ = {offer("connect", Shell::tr("Connect to a station…")),
                    offer("address", Shell::tr("Connect to an address…"))};
        offer("signInAs", Shell::tr("Sign in as…"));
        offer("operatorGuide", Shell::tr("Guide"));
        offer("dark", Shell::tr("Light or dark"));
        offer("operatorMode", Shell::tr("Leave operator mode"))
            ->setShortcut(shell_.command("operatorMode")->shortcut());
        cover();
    }

private:
    void cover() {
        docks_ = shell_.saveState();
        for (QWidget* part : shell_.findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) {
            if (part == view_ || part->isWindow() || part->isHidden()) continue;
            if (qobject_cast<QTabBar*>(part)) continue;  // the window's layout manages those of the docks
            hidden_ << part;
            part->hide();
        }
        view_->setGeometry(shell_.rect());
        view_->show();
        view_->raise();
        reconnect();
        showState();
    }

    void leave() {
        view_->hide();
        std::exchange(view_, nullptr)->deleteLater();
        for (const QPointer<QWidget>& part : std::exchange(hidden_, {})) {
            if (part) part->show();
        }
        shell_.restoreState(docks_);
    }

    /// An operator's station should come up showing its plant.
    void reconnect() {
        if (!shell_.workspace() || shell_.session().state() != Session::State::Offline) return;
        const QString folder = lastStation_();
        if (!QFileInfo::exists(folder)) return;
        shell_.attempt([&] { shell_.targets().connectToFolder(folder); });
    }

    void showState() {
        if (!view_) return;
        const auto built = shell_.build() ? shell_.build()->result() : nullptr;
        view_->strip()->setProjectIdentity(built ? std::optional(built->application.image.identity) : std::nullopt);
        open_->setVisible(!shell_.workspace());
        for (QAction* action : std::as_const(connect_)) {
            action->setVisible(shell_.workspace() && shell_.session().state() != Session::State::Online);
        }
    }

    bool eventFilter(QObject*, QEvent* event) override {
        if (view_ && event->type() == QEvent::Resize) view_->setGeometry(shell_.rect());
        return false;
    }

    Shell& shell_;
    Historian& historian_;
    std::function<QString()> lastStation_;
    OperatorView* view_ = nullptr;
    QAction* open_ = nullptr;
    QList<QAction*> connect_;
    QList<QPointer<QWidget>> hidden_;
    QByteArray docks_;
};

}  // namespace

void addOperatorMode(Shell& shell, Historian& historian, std::function<QString()> lastStation) {
    auto* mode = new OperatorMode(shell, historian, std::move(lastStation));
    QAction* command = shell.addCommand({"operatorMode", Shell::tr("&Operator mode"), Shell::Menu::View,
                                         Shell::Needs::Nothing, Shell::tr("F11"), Icon::Operator},
                                        [&shell, mode] { mode->set(shell.command("operatorMode")->isChecked()); });
    command->setCheckable(true);
}

}  // namespace bumpless
