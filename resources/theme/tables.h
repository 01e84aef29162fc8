#pragma once

// How every long table sorts, filters and shares its width.

#include <QSortFilterProxyModel>
#include <QTreeWidgetItem>

class QLineEdit;
class QTableView;

namespace bumpless {

/// Negative if `left` comes first. Letter case does not count, and `Pump2` comes before `Pump10`.
int naturalOrder(const QString& left, const QString& right);

/// The rows of a model as a view shows them. A click on a heading sorts them, and a third click brings the model's own
/// order back.
class SiftedRows : public QSortFilterProxyModel {
    Q_OBJECT

public:
    /// Becomes the view's model. A column of live values takes no part, since only those in sight are known.
    SiftedRows(QAbstractItemModel* source, QTableView* view, int liveColumn = -1);

    void setLiveColumn(int column) { liveColumn_ = column; }
    /// Leaves the rows that have all the words that are typed into it. The caller puts it in sight.
    QLineEdit* filterField() const { return field_; }
    int sourceRow(int row) const { return mapToSource(index(row, 0)).row(); }
    /// What the view says while the source has no rows.
    void setHint(const QString& text);
    /// Makes a cell of the source current, and drops the filter if that hides it.
    void reveal(const QModelIndex& cell);

protected:
    bool filterAcceptsRow(int row, const QModelIndex& parent) const override;
    bool lessThan(const QModelIndex& left, const QModelIndex& right) const override;

private:
    QTableView* view_;
    QLineEdit* field_;
    QStringList words_;
    int liveColumn_;
};

/// A row of a list that sorts in the same way.
class SortedItem : public QTreeWidgetItem {
public:
    using QTreeWidgetItem::QTreeWidgetItem;
    bool operator<(const QTreeWidgetItem& other) const override;
};

/// It keeps the order of insertion until a heading is clicked.
void makeSortable(QTreeWidget* list);
/// A new field that filters its top rows.
QLineEdit* filterFieldOf(QTreeWidget* list);

/// Gives each column what its texts need. Spare width goes to the columns with the longest texts, and so does a lack
/// of it. A table whose columns the user has dragged is left alone.
void shareWidth(QTableView* view);

}  // namespace bumpless
