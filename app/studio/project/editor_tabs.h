#pragma once

#include <optional>

#include "app/studio/shell/page_tabs.h"
#include "compiler/syntax/source.h"

class QMenu;
class QSplitter;

namespace bumpless {

class BackgroundBuild;
class DiagramEditor;
class Editor;
class Session;
class SessionValues;
class Workspace;

/// The open pages of a project.
class EditorTabs : public PageTabs {
    Q_OBJECT

public:
    /// It stands in `frame`, where split() puts a second set of tabs beside it.
    EditorTabs(Workspace& workspace, BackgroundBuild& build, Session& session, QSplitter& frame);
    ~EditorTabs() override;

    /// Shows the editor in front a second time, at the side, or closes that side.
    void split(bool on);
    /// The side that had the focus last. Editors open there.
    PageTabs* activeSide() const;
    /// On both sides.
    std::vector<Editor*> editors() const;

    /// In its text, or in its diagram.
    void showPlace(Span place);
    /// To where showPlace() has led away from, or forward again.
    void retrace(bool back);
    /// For each open text and diagram, with the one in front once more at the end.
    std::vector<Span> positions() const;
    /// Gives the variables a tab, and each of those.
    void restore(const std::vector<Span>& places);
    /// Frees the editors behind the one in front, one at a time. Their tabs stay, as if they were restored.
    void putToSleep();
    void showVariables();
    void showBytecode();
    /// Brings one of the places that an undo has changed into sight.
    void showChange(const std::vector<Span>& places);
    void closeFile(std::uint32_t file);
    SessionValues& liveValues() const { return *liveValues_; }
    /// Null if the page in front is none.
    Editor* editor() const;

Q_SIGNALS:
    void splitChanged(bool on);
    void watchRequested(const QString& name);
    void libraryEntryWanted(const QString& name);
    void definitionWanted();
    /// An editor's context menu, for commands that work on the name at the caret.
    void menuOpening(QMenu& menu);

private:
    struct Tab {
        QString id, title;
        std::optional<std::size_t> sheet;  // of a diagram
    };

    QWidget* makeEditor(std::uint32_t file);
    DiagramEditor* makeDiagramEditor(std::uint32_t file, std::size_t sheet);
    Tab tabFor(Span place) const;
    void open(Span place, PageTabs& side);
    /// Makes the editor of a restored tab that has come to the front.
    void wake();
    void followFiles();
    void showVariablesIn(PageTabs& side);
    /// Of the side that has the page.
    static PageTabs* tabsOf(const QWidget* page);
    void openBlock(const QString& type, const QString& instance);

    Workspace& workspace_;
    BackgroundBuild& build_;
    SessionValues* liveValues_;
    QSplitter& frame_;
    PageTabs* side_;  // hidden while it is empty
    std::vector<Span> behind_, ahead_;
};

}  // namespace bumpless
