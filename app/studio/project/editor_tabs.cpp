#include "app/studio/project/editor_tabs.h"

#include <QVBoxLayout>

#include "app/studio/online/session_values.h"
#include "app/studio/project/bytecode_page.h"
#include "compiler/tooling/assist/scope.h"
#include "editors/diagram/canvas/canvas.h"
#include "editors/diagram/fbd/diagram_editor.h"
#include "editors/text/find_bar.h"
#include "editors/text/inline_values.h"
#include "editors/text/st_editor.h"
#include "editors/variables/variable_table.h"

namespace bumpless {

EditorTabs::EditorTabs(Workspace& workspace, BackgroundBuild& build, Session& session)
    : workspace_(workspace), build_(build), liveValues_(new SessionValues(session, this)) {
    connect(liveValues_, &SessionValues::watchRequested, this, &EditorTabs::watchRequested);
    connect(this, &PageTabs::emptied, this, &EditorTabs::showVariables);
}

QWidget* EditorTabs::makeEditor(std::uint32_t file) {
    auto* editor = new StEditor(workspace_, file, *liveValues_);
    connect(editor, &StEditor::menuOpening, this, &EditorTabs::menuOpening);
    connect(editor, &StEditor::definitionWanted, this, &EditorTabs::definitionWanted);

    auto* holder = new QWidget;
    auto* layout = new QVBoxLayout(holder);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(new FindBar(workspace_, *editor));
    layout->addWidget(editor);
    holder->setFocusProxy(editor);
    return holder;
}

DiagramEditor* EditorTabs::makeDiagramEditor(std::uint32_t file, std::size_t sheet) {
    auto* editor = new DiagramEditor(workspace_, file, sheet, *liveValues_);
    connect(editor, &DiagramEditor::menuOpening, this, &EditorTabs::menuOpening);
    connect(editor, &DiagramEditor::blockOpened, this, &EditorTabs::openBlock);
    connect(editor, &DiagramEditor::titleChanged, this,
            [this, editor] { setTabText(indexOf(editor), editor->title()); });
    connect(editor, &DiagramEditor::vanished, editor, [this, editor] { closePage(editor); }, Qt::QueuedConnection);
    return editor;
}

bool EditorTabs::showDiagram(Span place) {
    const auto& [path, text] = workspace_.files()[place.file];
    if (!hasExtension(path, ".xml")) return false;
    try {
        const std::vector<plcopen::Sheet> sheets = plcopen::sheetsOf(text, place.file);
        // An action lies within its POU, and comes after it.
        const auto found = std::find_if(sheets.rbegin(), sheets.rend(),
                                        [&](const plcopen::Sheet& sheet) { return sheet.whole.holds(place); });
        if (found == sheets.rend()) return false;
        const auto number = std::size_t(sheets.rend() - found - 1);
        auto* editor = static_cast<DiagramEditor*>(page(QString("diagram %1 %2").arg(place.file).arg(number), "",
                                                        [&] { return makeDiagramEditor(place.file, number); }));
        setTabText(indexOf(editor), editor->title());
        editor->canvas().reveal(place);
        return true;
    } catch (const std::runtime_error&) {
        // The list of problems says what is wrong with the file, and its text shows where.
        return false;
    }
}

void EditorTabs::openBlock(const QString& type, const QString& instance) {
    const auto analysis = workspace_.currentAnalysis();
    const sem::Pou* pou = assist::findPou(analysis->model, type.toStdString());
    if (!pou || pou->fromLibrary) {
        Q_EMIT libraryEntryWanted(type);
        return;
    }
    showPlace(pou->span);
    if (auto* diagram = qobject_cast<DiagramEditor*>(currentWidget())) diagram->showInstance(instance);
    if (auto* text = currentWidget()->findChild<StEditor*>()) text->values().showInstance(pou->name.c_str(), instance);
}

std::optional<Span> EditorTabs::caret() const {
    if (const auto* diagram = qobject_cast<DiagramEditor*>(currentWidget())) return diagram->caret();
    const auto* text = currentWidget()->findChild<StEditor*>();
    return text ? std::optional(text->caret()) : std::nullopt;
}

void EditorTabs::showPlace(Span place) {
    if (showDiagram(place)) return;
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

bool EditorTabs::fillEditorMenu(QMenu& menu) {
    auto* diagram = qobject_cast<DiagramEditor*>(currentWidget());
    auto* text = currentWidget()->findChild<StEditor*>();
    if (diagram) diagram->fillMenu(menu);
    if (text) text->fillMenu(menu);
    return diagram || text;
}

void EditorTabs::openFindBar() {
    if (auto* bar = currentWidget()->findChild<FindBar*>()) bar->open();
}

}  // namespace bumpless
