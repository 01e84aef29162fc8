#include "app/studio/editor_tabs.h"

#include <QTabBar>
#include <QToolButton>
#include <QVBoxLayout>

#include "app/studio/bytecode_page.h"
#include "editors/st/find_bar.h"
#include "editors/st/st_editor.h"
#include "editors/variables/variable_table.h"
#include "monitor/session/session.h"

namespace bumpless {

EditorTabs::EditorTabs(Workspace& workspace, BackgroundBuild& build, Session& session)
    : workspace_(workspace), build_(build), session_(session) {
    setDocumentMode(true);
    setMovable(true);
}

QWidget* EditorTabs::page(const QString& id, const QString& title, const std::function<QWidget*()>& make) {
    auto* found = findChild<QWidget*>(id);
    if (!found) {
        found = make();
        found->setObjectName(id);
        // The style's own close button is red, which is kept for faults.
        auto* closer = new QToolButton;
        closer->setText("×");
        closer->setToolTip(tr("Close"));
        closer->setAutoRaise(true);
        closer->setFixedSize(18, 18);
        connect(closer, &QToolButton::clicked, this, [this, found] {
            delete found;
            if (count() == 0) showVariables();
        });
        tabBar()->setTabButton(addTab(found, QString(title).replace("&", "&&")), QTabBar::RightSide, closer);
    }
    setCurrentWidget(found);
    return found;
}

QWidget* EditorTabs::makeEditor(std::uint32_t file) {
    auto* editor = new StEditor(workspace_, file);
    connect(editor, &StEditor::watchRequested, this, &EditorTabs::watchRequested);
    editor->setLiveValues([this](const QString& name) {
        const Session::Value value = session_.value(name);
        return StEditor::LiveValue{value.text, value.forced, session_.state() == Session::State::Lost};
    });
    session_.subscribe(editor, [editor] { return editor->isVisible() ? editor->visibleNames() : QStringList(); });
    connect(&session_, &Session::updated, editor->viewport(), qOverload<>(&QWidget::update));

    auto* holder = new QWidget;
    auto* layout = new QVBoxLayout(holder);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(new FindBar(workspace_, *editor));
    layout->addWidget(editor);
    return holder;
}

void EditorTabs::showPlace(Span place) {
    page(QString("file %1").arg(place.file), workspace_.fileName(place.file), [&] { return makeEditor(place.file); })
        ->findChild<StEditor*>()
        ->reveal(place);
}

void EditorTabs::showVariables() {
    page("variables", tr("Variables"), [this] { return new VariableTable(workspace_); });
}

void EditorTabs::showBytecode() {
    page("bytecode", tr("Memory and bytecode"), [this] { return makeBytecodePage(build_); });
}

void EditorTabs::openFindBar() {
    if (auto* bar = currentWidget()->findChild<FindBar*>()) bar->open();
}

}  // namespace bumpless
