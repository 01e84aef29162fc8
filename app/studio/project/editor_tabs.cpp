#include "app/studio/project/editor_tabs.h"

#include <QSplitter>

#include "app/studio/online/session_values.h"
#include "app/studio/project/bytecode_page.h"
#include "app/studio/project/places.h"
#include "compiler/tooling/assist/scope.h"
#include "editors/diagram/fbd/diagram_editor.h"
#include "editors/text/st_editor.h"
#include "editors/text/text_page.h"
#include "editors/variables/variable_table.h"

namespace bumpless {

EditorTabs::EditorTabs(Workspace& workspace, BackgroundBuild& build, Session& session, QSplitter& frame)
    : workspace_(workspace),
      build_(build),
      liveValues_(new SessionValues(session, this)),
      frame_(frame),
      side_(new PageTabs) {
    frame.addWidget(this);
    frame.addWidget(side_);
    frame.setChildrenCollapsible(false);
    side_->hide();
    connect(side_, &PageTabs::emptied, this, [this] {
        side_->hide();
        currentWidget()->setFocus();
        Q_EMIT splitChanged(false);
    });
    connect(&workspace, &Workspace::fileMoved, this, [this] {
        for (const TextPage* text : frame_.findChildren<TextPage*>())
            tabsOf(text)->setTabText(tabsOf(text)->indexOf(text),
                                     workspace_.fileName(text->text().file()).replace("&", "&&"));
    });
    connect(liveValues_, &SessionValues::watchRequested, this, &EditorTabs::watchRequested);
    connect(this, &PageTabs::emptied, this, [this] { showVariablesIn(*this); });
    connect(&workspace, &Workspace::edited, this, [this](const rewrite::Edit& edit) {
        for (std::vector<Span>* trail : {&behind_, &ahead_})
            for (Span& place : *trail) followEdit(place, edit.span, std::uint32_t(edit.text.size()));
    });
}

EditorTabs::~EditorTabs() { delete side_; }

PageTabs* EditorTabs::tabsOf(const QWidget* page) {
    return static_cast<PageTabs*>(page->parentWidget()->parentWidget());
}

PageTabs* EditorTabs::activeSide() const {
    const bool aside = !side_->isHidden() && (side_->count() == 0 || side_->isAncestorOf(frame_.focusWidget()));
    return aside ? side_ : const_cast<EditorTabs*>(this);
}

void EditorTabs::split(bool on) {
    if (on != side_->isHidden()) return;
    while (side_->count() > 0) side_->closePage(side_->widget(0));
    if (!on) return;
    const std::optional<Span> place = editor() ? editor()->position() : std::nullopt;
    side_->show();
    frame_.setSizes({frame_.width() / 2, frame_.width() / 2});
    place ? open(*place) : showVariablesIn(*side_);
    side_->currentWidget()->setFocus();
    Q_EMIT splitChanged(true);
}

std::vector<Editor*> EditorTabs::editors() const {
    std::vector<Editor*> all;
    for (const PageTabs* tabs : std::initializer_list<const PageTabs*>{this, side_})
        for (int index = 0; index < tabs->count(); ++index)
            if (auto* each = dynamic_cast<Editor*>(tabs->widget(index))) all.push_back(each);
    return all;
}

QWidget* EditorTabs::makeEditor(std::uint32_t file) {
    auto* made = new TextPage(workspace_, file, *liveValues_);
    connect(&made->text(), &StEditor::menuOpening, this, &EditorTabs::menuOpening);
    connect(&made->text(), &StEditor::definitionWanted, this, &EditorTabs::definitionWanted);
    return made;
}

DiagramEditor* EditorTabs::makeDiagramEditor(std::uint32_t file, std::size_t sheet) {
    auto* editor = new DiagramEditor(workspace_, file, sheet, *liveValues_);
    connect(editor, &DiagramEditor::menuOpening, this, &EditorTabs::menuOpening);
    connect(editor, &DiagramEditor::blockOpened, this, &EditorTabs::openBlock);
    connect(editor, &DiagramEditor::titleChanged, this,
            [editor] { tabsOf(editor)->setTabText(tabsOf(editor)->indexOf(editor), editor->title()); });
    connect(
        editor, &DiagramEditor::vanished, editor, [editor] { tabsOf(editor)->closePage(editor); },
        Qt::QueuedConnection);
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
        auto* editor =
            static_cast<DiagramEditor*>(activeSide()->page(QString("diagram %1 %2").arg(place.file).arg(number), "",
                                                           [&] { return makeDiagramEditor(place.file, number); }));
        Q_EMIT editor->titleChanged();
        editor->reveal(place);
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
    editor()->showInstance(pou->name.c_str(), instance);
}

Editor* EditorTabs::editor() const { return dynamic_cast<Editor*>(activeSide()->currentWidget()); }

void EditorTabs::showPlace(Span place) {
    constexpr std::size_t kLongestTrail = 100;
    if (const auto here = editor() ? editor()->position() : std::nullopt) behind_.push_back(*here);
    if (behind_.size() > kLongestTrail) behind_.erase(behind_.begin());
    ahead_.clear();
    open(place);
}

void EditorTabs::retrace(bool back) {
    std::vector<Span>&from = back ? behind_ : ahead_, &to = back ? ahead_ : behind_;
    std::erase_if(from, [this](Span place) {
        return workspace_.files()[place.file].text.empty() || place.end > workspace_.files()[place.file].text.size();
    });
    if (from.empty()) return;
    if (const auto here = editor() ? editor()->position() : std::nullopt) to.push_back(*here);
    open(from.back());
    from.pop_back();
}

std::vector<Span> EditorTabs::positions() const {
    std::vector<Span> all;
    std::vector<Editor*> open = editors();
    open.push_back(editor());
    for (const Editor* each : open)
        if (const auto place = each ? each->position() : std::nullopt) all.push_back(*place);
    return all;
}

void EditorTabs::open(Span place) {
    if (showDiagram(place)) return;
    QWidget* text = activeSide()->page(QString("file %1").arg(place.file), workspace_.fileName(place.file),
                                       [&] { return makeEditor(place.file); });
    static_cast<TextPage*>(text)->reveal(place);
}

void EditorTabs::showChange(const std::vector<Span>& places) {
    const auto isShown = [this](Span place) { return editor() && editor()->shows(place); };
    if (const auto shown = std::ranges::find_if(places, isShown); shown != places.end())
        return editor()->reveal({shown->file, shown->end, shown->end});
    const auto exists = [this](Span place) { return !workspace_.files()[place.file].text.empty(); };
    if (const auto first = std::ranges::find_if(places, exists); first != places.end()) showPlace(*first);
}

void EditorTabs::closeFile(std::uint32_t file) {
    for (TextPage* open : frame_.findChildren<TextPage*>(QString("file %1").arg(file))) tabsOf(open)->closePage(open);
}

void EditorTabs::showVariables() { showVariablesIn(*activeSide()); }

void EditorTabs::showVariablesIn(PageTabs& side) {
    side.page("variables", tr("Variables"), [this] { return new VariableTable(workspace_, *liveValues_); })->setFocus();
}

void EditorTabs::showBytecode() {
    page("bytecode", tr("Memory and bytecode"), [this] { return makeBytecodePage(build_); });
}

}  // namespace bumpless
