#pragma once

#include <QAbstractTableModel>

#include "compiler/tooling/assist/scope.h"
#include "compiler/tooling/rewrite/records.h"
#include "editors/document/workspace.h"

namespace bumpless {

class LiveValues;

/// The globals, or one POU's variables, read from and written to the source text.
class VariableModel : public QAbstractTableModel {
    Q_OBJECT

public:
    VariableModel(Workspace& workspace, const LiveValues& live, QObject* parent);
    ~VariableModel() override;

    /// A POU's name, or nothing for the globals.
    void setScope(const QString& pou);
    /// It follows the project only while somebody looks, since many tables may be open.
    void setInSight(bool inSight);
    /// Whose live values a POU's variables show.
    void setInstance(std::optional<assist::Instance> instance) { instance_ = std::move(instance); }
    /// The NAME by which a controller knows the variable; empty if no instance is chosen.
    QString liveNameAt(int row) const;
    /// The last one. Each of the others is a part of the declaration.
    int liveColumn() const { return int(columns_.size()); }
    const rewrite::Column& columnAt(int column) const { return columns_[column]; }
    /// Retain reads as "RETAIN", "PERSISTENT" or nothing.
    QString textAt(const QModelIndex& cell) const;

    /// Where the variable of that row is declared.
    std::optional<Span> nameAt(const QModelIndex& cell);
    /// The name's cell of the variable that is declared there.
    QModelIndex cellAt(Span place);
    /// Whether the place lies among the declarations that it lists.
    bool declares(Span place);

    // Each of these is one undo step, or else changes nothing and emits refused().
    /// Returns the new variable's name cell.
    QModelIndex addVariable();
    void removeVariables(const QList<int>& rows);
    /// Cells with names change or add the variables that they name. Others overwrite those rows, in that order,
    /// from the column `left` on. Returns the name cell of the last variable that it has added, if any.
    QModelIndex paste(const QList<int>& rows, int left, const QString& text);
    void importFile(const QString& path);

    /// Null unless the scope is a function with a value.
    QString resultType() const;
    void setResultType(const QString& type);

    int rowCount(const QModelIndex& parent = {}) const override { return parent.isValid() ? 0 : int(rows_.size()); }
    int columnCount(const QModelIndex& parent = {}) const override { return parent.isValid() ? 0 : liveColumn() + 1; }
    QVariant headerData(int section, Qt::Orientation orientation, int role) const override;
    QVariant data(const QModelIndex& cell, int role) const override;
    Qt::ItemFlags flags(const QModelIndex& cell) const override;
    bool setData(const QModelIndex& cell, const QVariant& value, int role) override;

Q_SIGNALS:
    void refused(const QString& reason);
    void refreshed();

private:
    void refresh();
    bool hasLostScope() const { return !scope_.isEmpty() && !shown_.pou(); }
    bool attempt(const std::function<void()>& act);
    bool change(const QString& title, const std::function<void(rewrite::Declarations&)>& edit);
    QString readText(const QModelIndex& cell) const;
    QVariant liveData(int row, int role) const;
    QString conflictAt(const QModelIndex& cell) const;

    Workspace& workspace_;
    const LiveValues& live_;
    QString scope_;
    std::optional<assist::Instance> instance_;
    rewrite::Declarations shown_;  // keeps alive the trees that the rows point into
    std::vector<rewrite::Column> columns_;
    std::vector<rewrite::Row> rows_;
    mutable std::vector<std::optional<QString>> texts_;  // by row and column, since sorting asks many times
    bool outdated_ = true, inSight_ = false;
};

}  // namespace bumpless
