// The Help menu, and which page of the manual F1 opens.

#include <QApplication>
#include <QKeyEvent>
#include <QMenu>
#include <QMessageBox>
#include <QTreeWidget>

#include "app/studio/manual/manual_window.h"
#include "app/studio/project/problems_view.h"
#include "app/studio/shell/features.h"
#include "app/studio/shell/page_tabs.h"
#include "app/studio/shell/shell.h"

namespace bumpless {
namespace {

/// By the id of a page, a dock or a form, or else by a widget's class.
constexpr std::pair<const char*, const char*> kTopics[] = {
    {"welcome", "guides/engineer.md"},
    {"project", "guides/workstation.md#editing"},
    {"variables", "reference/shared-variables.md"},
    {"bytecode", "internals/bytecode.md"},
    {"problems", "reference/diagnostics.md"},
    {"references", "guides/workstation.md#editing"},
    {"search", "guides/workstation.md#searching"},
    {"library", "reference/library.md"},
    {"watch", "reference/controller.md#writes-and-forces"},
    {"forces", "reference/controller.md#writes-and-forces"},
    {"conflict", "guides/workstation.md#saving"},
    {"cores", "reference/controller.md#states"},
    {"station", "reference/redundancy.md"},
    {"targets", "guides/targets.md"},
    {"newStation", "guides/targets.md#stations"},
    {"serialPort", "reference/microcontroller.md"},
    {"accounts", "reference/security.md"},
    {"audit", "reference/security.md"},
    {"io", "reference/field-io.md"},
    {"import", "reference/plcopen.md#import"},
    {"import report", "reference/plcopen.md#import"},
    {"upload", "reference/upload.md"},
    {"startUp", "reference/controller.md#starts"},
    {"recording", "reference/trends.md#the-database"},
    {"alarmTable", "reference/operator-mode.md#setting-alarms-up"},
    {"upgradeHistory", "reference/upgrade.md"},
    {"bumpless::AlarmList", "reference/operator-mode.md#acknowledging"},
    {"bumpless::ComparePage", "reference/upload.md#comparing"},
    {"bumpless::DownloadDialog", "reference/online-change.md"},
    {"bumpless::SavedValuesPage", "reference/saved-values.md"},
    {"bumpless::DelayView", "guides/targets.md#reception-delay"},
    {"bumpless::DiagramEditor", "guides/diagrams.md"},
    {"bumpless::Faceplate", "reference/operator-mode.md#faceplates"},
    {"bumpless::OperatorView", "guides/operator.md"},
    {"bumpless::StEditor", "reference/language.md"},
    {"bumpless::TrendPage", "reference/trends.md#the-trend-view"},
    {"bumpless::upgrade::Wizard", "reference/upgrade.md"},
};

QString topicOf(const QWidget* widget) {
    for (; widget; widget = widget->parentWidget()) {
        for (const auto& [key, topic] : kTopics) {
            if (widget->objectName() == key || widget->inherits(key)) return topic;
        }
    }
    return {};
}

class Help : public QObject {
public:
    explicit Help(Shell& shell) : QObject(&shell), shell_(shell) { qApp->installEventFilter(this); }

    void show(const QString& topic, const QString& word = {}) {
        if (!manual_) manual_ = std::make_unique<ManualWindow>();
        manual_->showTopic(topic, word);
    }

    /// About the widget, or else about the page in front.
    void explain(const QWidget* widget) {
        const auto* problems = qobject_cast<const ProblemsView*>(widget);
        const QString code = problems && problems->currentItem() ? problems->currentItem()->text(1) : QString();
        QString topic = topicOf(widget);
        if (topic.isEmpty() && shell_.command("operatorMode")->isChecked()) topic = "guides/operator.md";
        if (const QWidget* page = shell_.pages()->currentWidget(); topic.isEmpty())
            topic = topicOf(page->focusProxy() ? page->focusProxy() : page);
        show(topic.isEmpty() ? "guides/workstation.md" : topic, code);
    }

private:
    /// The menu's shortcut does not reach into dialogs or operator mode.
    bool eventFilter(QObject* receiver, QEvent* event) override {
        if (event->type() != QEvent::KeyPress || !receiver->isWidgetType()) return false;
        if (static_cast<QKeyEvent*>(event)->keyCombination() != QKeyCombination(Qt::Key_F1)) return false;
        if (const auto* widget = static_cast<QWidget*>(receiver); widget->window() != manual_.get()) explain(widget);
        return true;
    }

    Shell& shell_;
    /// It has no parent, so that no dialog of the workstation blocks it.
    std::unique_ptr<ManualWindow> manual_;
};

void showAbout(Shell& shell) {
    auto* box = new QMessageBox(QMessageBox::NoIcon, Shell::tr("About Bumpless"),
                                "Bumpless " + QApplication::applicationVersion(), QMessageBox::Close, &shell);
    box->setInformativeText(
        Shell::tr("An engineering workstation and runtime for IEC 61131-3 controllers. "
                  "It is not a certified safety controller.\n\n"
                  "The source is under the MIT licence. This program is linked with QScintilla "
                  "and Qt Charts, and is distributed under the GPL."));
    box->setIconPixmap(shell.windowIcon().pixmap(48));
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->open();
}

}  // namespace

void addHelpFeature(Shell& shell) {
    constexpr auto kHelp = Shell::Menu::Help;
    auto* help = new Help(shell);
    shell.addCommand({"help", Shell::tr("&Help on this"), kHelp, Shell::Needs::Nothing, Shell::tr("F1")},
                     [&shell, help] { help->explain(shell.focusWidget()); });
    const auto addPage = [&](const QString& id, const QString& text, const QString& page) {
        shell.addCommand({id, text, kHelp}, [help, page] { help->show(page); });
    };
    addPage("manual", Shell::tr("&Manual"), "../README.md");
    shell.menu(kHelp)->addSeparator();
    addPage("engineerGuide", Shell::tr("Guide for &engineers"), "guides/engineer.md");
    addPage("operatorGuide", Shell::tr("Guide for &operators"), "guides/operator.md");
    addPage("maintainerGuide", Shell::tr("Guide for main&tainers"), "guides/maintainer.md");
    shell.menu(kHelp)->addSeparator();
    shell.addCommand({"about", Shell::tr("&About Bumpless"), kHelp}, [&shell] { showAbout(shell); });
}

}  // namespace bumpless
