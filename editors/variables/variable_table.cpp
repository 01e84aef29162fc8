#include "editors/variables/variable_table.h"

#include <QComboBox>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QStyledItemDelegate>
#include <QTableView>
#include <QToolBar>
#include <QVBoxLayout>

#include "editors/variables/variable_model.h"
#include "resources/theme/icons.h"

namespace bumpless {
namespace {

class CellEditors : public QStyledItemDelegate {
public:
    explicit CellEditors(VariableModel* model) : QStyledItemDelegate(model), model_(model) {}

    QWidget* createEditor(QWidget* parent, const QStyleOptionViewItem& option, const QModelIndex& cell) const override {
        if (model_->fieldAt(cell.column()) != rewrite::Field::Shared)
            return QStyledItemDelegate::createEditor(parent, option, cell);
        auto* choice = new QComboBox(parent);
        choice->addItems({VariableModel::tr("none"), "READ", "WRITE"});
        connect(choice, &QComboBox::activated, this,
                [editors = const_cast<CellEditors*>(this), choice] { Q_EMIT editors->commitData(choice); });
        return choice;
    }

    void setEditorData(QWidget* editor, const QModelIndex& cell) const override {
        // An analysis that finishes meanwhile must not wipe what is being typed.
        const auto* field = qobject_cast<QLineEdit*>(editor);
        if (!field || !field->isModified()) QStyledItemDelegate::setEditorData(editor, cell);
    }

private:
    VariableModel* model_;
};

}  // namespace

VariableTable::VariableTable(Workspace& workspace) {
    auto* model = new VariableModel(workspace, this);
    auto* table = new QTableView;
    table->setModel(model);
    table->setItemDelegate(new CellEditors(model));
    table->setSelectionMode(QAbstractItemView::SingleSelection);
    table->verticalHeader()->hide();
    table->horizontalHeader()->setStretchLastSection(true);
    table->horizontalHeader()->setDefaultAlignment(Qt::AlignLeft);
    table->horizontalHeader()->setMinimumSectionSize(70);
    table->horizontalHeader()->setSectionResizeMode(QHeaderView::ResizeToContents);

    auto* scope = new QComboBox;
    scope->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    const auto listScopes = [scope, model, &workspace] {
        const QSignalBlocker quiet(scope);
        const QString chosen = scope->currentText();
        scope->clear();
        scope->addItem(icon(Icon::Variables), tr("Global variables"));
        for (const ast::Pou* pou : workspace.sources().pous())
            scope->addItem(icon(Icon::Program), pou->name.text.c_str());
        scope->setCurrentText(chosen);
        if (scope->currentText() != chosen) model->setScope({});
    };
    listScopes();
    connect(&workspace, &Workspace::analysed, this, listScopes);
    connect(scope, &QComboBox::currentTextChanged, model, &VariableModel::setScope);

    auto* refusal = new QLabel;
    refusal->setTextFormat(Qt::PlainText);
    refusal->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    connect(model, &VariableModel::refused, refusal, &QLabel::setText);
    connect(&workspace, &Workspace::edited, refusal, &QLabel::clear);

    auto* tools = new QToolBar;
    tools->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    tools->setIconSize({16, 16});
    tools->addWidget(scope);
    tools->addAction(icon(Icon::Add), tr("Add variable"), this, [model, table] {
        table->setCurrentIndex(model->addVariable());
        if (table->currentIndex().isValid()) table->edit(table->currentIndex());
    });
    tools->addAction(icon(Icon::Remove), tr("Remove"), this, [model, table] {
        if (table->currentIndex().isValid()) model->removeVariable(table->currentIndex().row());
    });
    tools->addWidget(refusal);

    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(tools);
    layout->addWidget(table);
}

}  // namespace bumpless
