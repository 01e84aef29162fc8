#include "app/studio/project/editor_tabs.h"

#include <QSplitter>
#include <QTabBar>

#include "app/studio/online/session_values.h"
#include "app/studio/project/bytecode_page.h"
#include "app/studio/project/places.h"
#include "compiler/tooling/assist/scope.h"
#include "editors/diagram/fbd/diagram_editor.h"
#include "editors/document/responsive.h"
#include "editors/text/st_editor.h"
#include "editors/text/text_page.h"
#include "editors/variables/variable_table.h"

namespace bumpless {
namespace {

/// Stands for an editor until its tab is chosen, so that a project opens quickly however many tabs it had.
class DormantEditor : public QWidget, public Editor {
public:
    explicit DormantEditor(Span at) : place(at) {}

    bool shows(Span) const override { return false; }
    void reveal(Span) override {}
    std::optional<Span> position() const override { return place; }
    std::optional<Span> caret() const override { return std::nullopt; }

    Span place;
};

}  // namespace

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
    connect(this, &QTabWidget::currentChanged, this, &EditorTabs::wake);
    connect(&workspace, &Workspace::fileMoved, this, &EditorTabs::followFiles);
    connect(liveValues_, &SessionValues::watchRequested, this, &EditorTabs::watchRequested);
    connect(this, &PageTabs::emptied, this, [this] { showVariablesIn(*this); });
    connect(&workspace, &Workspace::edited, this, [this](const rewrite::Edit& edit) {
        for (std::vector<Span>* trail : {&behind_, &ahead_})
            for (Span& place : *trail) followEdit(place, edit.span, std::uint32_t(edit.text.size()));
        for (Editor* each : editors()) {
            auto* dormant = dynamic_cast<DormantEditor*>(each);
            if (!dormant || dormant->place.file != edit.span.file) continue;
            if (edit.span.holds(dormant->place)) dormant->place = rewrite::startOf(edit.span);
            followEdit(dormant->place, edit.span, std::uint32_t(edit.text.size()));
            if (workspace_.files()[edit.span.file].text.empty()) closePage(dormant);
        }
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
    place ? open(*place, *side_) : showVariablesIn(*side_);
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

EditorTabs::Tab EditorTabs::tabFor(Span place) const {
    const auto& [path, text] = workspace_.files()[place.file];
    try {
        const std::vector<plcopen::Sheet> sheets =
            hasExtension(path, ".xml") ? plcopen::sheetsOf(text, place.file) : std::vector<plcopen::Sheet>();
        // An action lies within its POU, and comes after it.
        for (std::size_t number = sheets.size(); number-- > 0;)
            if (sheets[number].whole.holds(place))
                return {QString("diagram %1 %2").arg(place.file).arg(number), sheets[number].title().c_str(), number};
    } catch (const std::runtime_error&) {
        // The list of problems says what is wrong with the file, and its text shows where.
    }
    return {QString("file %1").arg(place.file), workspace_.fileName(place.file), std::nullopt};
}

void EditorTabs::open(Span place, PageTabs& side) {
    const Tab tab = tabFor(place);
    QWidget* shown = side.page(tab.id, tab.title, [&]() -> QWidget* {
        try {
            if (tab.sheet) return makeDiagramEditor(place.file, *tab.sheet);
        } catch (const std::runtime_error&) {
            // As in tabFor().
        }
        return makeEditor(place.file);
    });
    dynamic_cast<Editor&>(*shown).reveal(place);
}

void EditorTabs::restore(const std::vector<Span>& places) {
    hide();  // or each page is filled and laid out as it passes the front
    showVariables();
    {
        const QSignalBlocker asleep(this);
        for (const Span place : places) {
            const Tab tab = tabFor(place);
            page(tab.id, tab.title, [place] { return new DormantEditor(place); });
            letWindowsRepaint();
        }
    }
    wake();
    show();
    currentWidget()->setFocus();
}

void EditorTabs::putToSleep() {
    for (int index = 0; index < count(); ++index) {
        const auto* each = dynamic_cast<Editor*>(widget(index));
        const std::optional<Span> place = each ? each->position() : std::nullopt;
        if (!place || index == currentIndex() || dynamic_cast<const DormantEditor*>(each)) continue;
        replacePage(index, new DormantEditor(*place));
        letWindowsRepaint();
    }
}

void EditorTabs::wake() {
    const auto* dormant = dynamic_cast<DormantEditor*>(currentWidget());
    if (!dormant) return;
    const QSignalBlocker quiet(this);
    const int index = currentIndex();
    currentWidget()->setObjectName({});
    open(dormant->place, *this);
    tabBar()->moveTab(currentIndex(), index);
    delete dormant;
}

void EditorTabs::followFiles() {
    for (Editor* each : editors()) {
        auto* shown = dynamic_cast<QWidget*>(each);
        if (!shown->objectName().startsWith("file ")) continue;
        const QString name = workspace_.fileName(each->position().value().file);
        tabsOf(shown)->setTabText(tabsOf(shown)->indexOf(shown), QString(name).replace("&", "&&"));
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
    open(place, *activeSide());
}

void EditorTabs::retrace(bool back) {
    std::vector<Span>&from = back ? behind_ : ahead_, &to = back ? ahead_ : behind_;
    std::erase_if(from, [this](Span place) {
        return workspace_.files()[place.file].text.empty() || place.end > workspace_.files()[place.file].text.size();
    });
    if (from.empty()) return;
    if (const auto here = editor() ? editor()->position() : std::nullopt) to.push_back(*here);
    open(from.back(), *activeSide());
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
