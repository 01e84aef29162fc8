#pragma once

#include "editors/document/workspace.h"
#include "resources/theme/tables.h"

namespace bumpless {

/// A list whose rows lead to places in a project. The places follow the edits.
class PlaceList : public QTreeWidget {
    Q_OBJECT

public:
    explicit PlaceList(Workspace& workspace);

    QTreeWidgetItem* addRow(QTreeWidgetItem* parent, const QStringList& cells, std::optional<Span> place = {});
    /// A row for the problem, with its advice, code and place, and one below it for its second place.
    void addProblem(const Diagnostic& problem, PositionFinder& finder);
    void removeRows();
    std::optional<Span> placeOf(const QTreeWidgetItem* row) const;

Q_SIGNALS:
    void placeChosen(Span place);

protected:
    /// Gives the first column the spare width, and as many lines as its texts need.
    void wrapFirstColumn();
    Workspace& workspace() const { return workspace_; }

private:
    Workspace& workspace_;
    QHash<const QTreeWidgetItem*, Span> places_;
};

}  // namespace bumpless
