#pragma once

#include "app/studio/project/filtered_tree.h"
#include "compiler/tooling/rewrite/structure.h"
#include "editors/document/workspace.h"
#include "resources/theme/icons.h"
#include "runtime/core/io_plan/health.h"

namespace bumpless {

/// Cores, tasks and programs, and the POUs and types in their folders. Its context menu changes them by editing the
/// source text.
class ProjectTree : public FilteredTree {
    Q_OBJECT

public:
    explicit ProjectTree(Workspace& workspace);
    /// Adds what can be done with the current item.
    void fillMenu(QMenu& menu, bool withNewUnits = true);
    /// Such as "Add program", for each rewrite::UnitKind.
    static QStringList newUnitTitles();
    void askNewUnit(rewrite::UnitKind kind);
    /// Nothing while there is no link to a controller.
    void setHealth(const std::optional<std::vector<io::Health>>& health);

Q_SIGNALS:
    void placeChosen(Span place);
    void fileRemoved(std::uint32_t file);
    void commandChosen(const QString& id);
    /// With no name for the server, or for the field I/O as a whole.
    void deviceChosen(const QString& name);

protected:
    void keyPressEvent(QKeyEvent* event) override;
    QStringList mimeTypes() const override;
    QMimeData* mimeData(const QList<QTreeWidgetItem*>& items) const override;
    Qt::DropActions supportedDropActions() const override { return Qt::CopyAction; }
    void dragMoveEvent(QDragMoveEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    struct Node {
        std::function<void()> open;
        std::function<void(QMenu&)> menu;
        std::optional<QString> folder = {};  // that it is or lies in; empty for the project's own
        std::function<void(const QString& folder)> moveTo = {};
        const ast::Pou* pou = nullptr;
        std::function<void(const ast::Pou& program)> run = {};  // of a task
    };
    using Naming = std::function<rewrite::Edits(const std::string&)>;

    void rebuild();
    QTreeWidgetItem* add(QTreeWidgetItem* parent, Icon symbol, const std::string& label, Node node);
    std::function<void()> opener(Span place);
    void addDevices();
    void markDevices();
    void addCore(const ast::Resource& core);
    void addInstance(QTreeWidgetItem* parent, const ast::Instance& instance);
    void offerNaming(QMenu& menu, const QString& title, const std::string& current, const Naming& edits);
    void offerChanges(QMenu& menu, const ast::Name& name, const Naming& renaming, const rewrite::Edits& removal);
    void configureTask(const ast::Task& task);
    void schedule(const ast::Resource& core, const ast::Task& task, const std::string& wanted = {});
    void remove(const rewrite::Edits& removal);
    /// Shows a std::runtime_error from `act` to the user.
    void attempt(const std::function<void()>& act);

    // In project_tree_sources.cpp: POUs, types and files in their folders.
    void addSources();
    QTreeWidgetItem* addFolder(QTreeWidgetItem* parent, const QString& folder);
    QTreeWidgetItem* addUnit(QTreeWidgetItem* parent, Icon symbol, const ast::Name& name, Span whole);
    void addFile(QTreeWidgetItem* parent, std::uint32_t file);
    void offerMove(QMenu& menu, const Node& node);
    /// Adds the edit that makes a file for a POU or type to the others, applies them, and returns that file.
    std::uint32_t addUnitFile(const QString& title, const QString& folder, const std::string& name,
                              const std::string& text, bool isXml, rewrite::Edits others = {});
    void moveUnit(const ast::Name& name, Span whole, const QString& folder);
    void moveFolder(const QString& from, const QString& to);
    /// The act that dropping the current item there stands for; empty if there is none.
    std::function<void()> dropAt(const QDropEvent& event);
    /// Makes the item with that name in that folder current, once the tree is up to date.
    void select(const QString& folder, const QString& name);

    Workspace& workspace_;
    rewrite::Sources sources_;  // keeps alive the trees that the nodes point into
    QHash<const QTreeWidgetItem*, Node> nodes_;
    QTreeWidgetItem* devices_ = nullptr;
    QMap<QString, QString> failures_;  // by device
    bool outdated_ = false;
};

}  // namespace bumpless
