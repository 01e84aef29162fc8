#pragma once

#include <QAbstractTableModel>

#include "compiler/rewrite/variables.h"
#include "editors/document/workspace.h"

namespace bumpless {

/// The globals, or one POU's variables, read from and written to the source text.
class VariableModel : public QAbstractTableModel {
    Q_OBJECT

public:
    VariableModel(Workspace& workspace, QObject* parent);

    /// A POU's name, or nothing for the globals.
    void setScope(const QString& pou);
    rewrite::Field fieldAt(int column) const;
    /// Returns the new variable's name cell.
    QModelIndex addVariable();
    void removeVariable(int row);

    int rowCount(const QModelIndex& parent = {}) const override { return parent.isValid() ? 0 : int(rows_.size()); }
    int columnCount(const QModelIndex& parent = {}) const override;
    QVariant headerData(int section, Qt::Orientation orientation, int role) const override;
    QVariant data(const QModelIndex& cell, int role) const override;
    Qt::ItemFlags flags(const QModelIndex& cell) const override;
    bool setData(const QModelIndex& cell, const QVariant& value, int role) override;

Q_SIGNALS:
    void refused(const QString& reason);

private:
    void refresh();
    bool attempt(const QString& title, const std::function<rewrite::Edits()>& edits);
    const ast::Pou* pou() const;
    const ast::Resource* coreAt(int column) const;
    QString textAt(const QModelIndex& cell) const;
    QString conflictAt(const QModelIndex& cell) const;

    Workspace& workspace_;
    QString scope_;
    rewrite::Sources sources_;  // keeps alive the trees that the rows point into
    std::vector<const ast::Resource*> cores_;
    std::vector<rewrite::Row> rows_;
    bool outdated_ = false;
};

}  // namespace bumpless
