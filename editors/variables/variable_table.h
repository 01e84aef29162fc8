#pragma once

#include <QWidget>

#include "compiler/tooling/assist/scope.h"
#include "editors/document/editor.h"

class QTableView;
class QToolBar;

namespace bumpless {

class LiveValues;
class SiftedRows;
class VariableModel;
class Workspace;

/// The declaration table, with its tools.
class VariableTable : public QWidget, public Editor {
    Q_OBJECT

public:
    /// Without `choosesScope`, its owner says whose variables it shows, and of which instance.
    VariableTable(Workspace& workspace, LiveValues& live, bool choosesScope = true);

    void setScope(const QString& pou);
    void setInstance(std::optional<assist::Instance> instance);
    /// Throws std::runtime_error if the file cannot be written.
    void exportFile(const QString& path) const;

    bool shows(Span place) const override;
    void reveal(Span place) override;
    std::optional<Span> caret() const override;
    bool openFind() override;

protected:
    void showEvent(QShowEvent* event) override;
    void hideEvent(QHideEvent* event) override;

private:
    void addScopeChooser(QToolBar* tools, Workspace& workspace);
    void addTools(QToolBar* tools);
    void followLiveValues(LiveValues& live);
    void copy() const;
    void paste();

    VariableModel* model_;
    QTableView* table_;
    SiftedRows* rows_;
};

}  // namespace bumpless
