#include "editors/variables/variable_table.h"

#include <QApplication>
#include <QClipboard>
#include <QComboBox>
#include <QFileDialog>
#include <QHeaderView>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QStyledItemDelegate>
#include <QTableView>
#include <QToolBar>
#include <QVBoxLayout>

#include "editors/document/live_values.h"
#include "editors/variables/instance_choice.h"
#include "editors/variables/spreadsheet.h"
#include "editors/variables/variable_model.h"
#include "resources/theme/icons.h"
#include "resources/theme/tables.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless {
namespace {

class CellEditors : public QStyledItemDelegate {
public:
    explicit CellEditors(VariableModel* model) : QStyledItemDelegate(model), model_(model) {}

    QWidget* createEditor(QWidget* parent, const QStyleOptionViewItem& option, const QModelIndex& cell) const override {
        const rewrite::Field field = model_->columnAt(cell.column()).field;
        if (field != rewrite::Field::Shared && field != rewrite::Field::Section)
            return QStyledItemDelegate::createEditor(parent, option, cell);
        auto* choice = new QComboBox(parent);
        if (field == rewrite::Field::Shared)
            choice->addItems({"none", "READ", "WRITE"});
        else
            choice->addItems(
                {"VAR", "VAR_INPUT", "VAR_OUTPUT", "VAR_IN_OUT", "VAR_TEMP", "VAR_EXTERNAL", "VAR CONSTANT"});
        if (choice->findText(cell.data().toString()) < 0 && !cell.data().toString().isEmpty())
            choice->addItem(cell.data().toString());
        connect(choice, &QComboBox::activated, this,
                [editors = const_cast<CellEditors*>(this), choice] { Q_EMIT editors->commitData(choice); });
        return choice;
    }

    void setEditorData(QWidget* editor, const QModelIndex& cell) const override {
        // An analysis that finishes meanwhile must not wipe what is being typed, or the selection that typing replaces.
        const auto* field = qobject_cast<QLineEdit*>(editor);
        if (!field || (!field->isModified() && field->text() != cell.data(Qt::EditRole).toString()))
            QStyledItemDelegate::setEditorData(editor, cell);
    }

private:
    VariableModel* model_;
};

}  // namespace

VariableTable::VariableTable(Workspace& workspace, LiveValues& live, bool choosesScope)
    : model_(new VariableModel(workspace, live, this)), table_(new QTableView), rows_(new SiftedRows(model_, table_)) {
    table_->setItemDelegate(new CellEditors(model_));
    table_->setSelectionMode(QAbstractItemView::ContiguousSelection);
    table_->verticalHeader()->hide();
    table_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 8);
    shareWidth(table_);
    rows_->setHint(tr("No variables yet. Press Add variable, or paste rows from a spreadsheet."));
    table_->addAction(tr("Copy"), QKeySequence::Copy, this, [this] { copy(); });
    table_->addAction(tr("Paste"), QKeySequence::Paste, this, [this] { paste(); });
    for (QAction* action : table_->actions()) action->setShortcutContext(Qt::WidgetShortcut);

    auto* tools = new QToolBar;
    tools->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    tools->setIconSize({16, 16});
    if (choosesScope) addScopeChooser(tools, workspace);
    tools->addWidget(rows_->filterField());
    addTools(tools);
    followLiveValues(live);

    auto* refusal = new QLabel;
    refusal->setObjectName("refusal");
    refusal->setTextFormat(Qt::PlainText);
    refusal->setWordWrap(true);
    refusal->setMargin(6);
    connect(model_, &VariableModel::refused, refusal, [refusal](const QString& reason) {
        refusal->setStyleSheet("color: " + Theme::color(Theme::Role::Fault).name());
        refusal->setText(reason);
        refusal->show();
    });
    connect(&workspace, &Workspace::edited, refusal, &QLabel::hide);

    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(tools);
    layout->addWidget(refusal);
    layout->addWidget(table_);
    refusal->hide();
    setFocusProxy(table_);
}

void VariableTable::setScope(const QString& pou) { model_->setScope(pou); }

void VariableTable::showEvent(QShowEvent*) { model_->setInSight(true); }
void VariableTable::hideEvent(QHideEvent*) { model_->setInSight(false); }

void VariableTable::setInstance(std::optional<assist::Instance> instance) { model_->setInstance(std::move(instance)); }

void VariableTable::followLiveValues(LiveValues& live) {
    const auto showColumn = [this, &live] {
        QHeaderView* header = table_->horizontalHeader();
        const int column = model_->liveColumn();
        rows_->setLiveColumn(column);
        // It stands beside the name. Another scope has another number of columns.
        for (int place = 0; place <= column; ++place) {
            const int each = place == 0 ? 0 : place == 1 ? column : place - 1;
            header->moveSection(header->visualIndex(each), place);
            header->setSectionHidden(each, each == column && !live.isOnline());
        }
    };
    connect(model_, &VariableModel::refreshed, this, showColumn);
    connect(&live, &LiveValues::updated, this, [this, &live] {
        table_->setColumnHidden(model_->liveColumn(), !live.isOnline());
        table_->viewport()->update();
    });
    live.subscribe(this, [this] {
        QStringList names;
        for (int row = std::max(table_->rowAt(0), 0);
             isVisible() && row < rows_->rowCount() && table_->rowViewportPosition(row) < table_->height(); ++row)
            names << model_->liveNameAt(rows_->sourceRow(row));
        return names;
    });
    table_->setContextMenuPolicy(Qt::CustomContextMenu);
    connect(table_, &QWidget::customContextMenuRequested, this, [this, &live](QPoint at) {
        auto* menu = new QMenu(this);
        menu->setAttribute(Qt::WA_DeleteOnClose);
        const QModelIndex cell = rows_->mapToSource(table_->currentIndex());
        if (const QString name = cell.isValid() ? model_->liveNameAt(cell.row()) : ""; !name.isEmpty())
            live.offerActs(*menu, model_->textAt(cell.siblingAtColumn(0)), name);
        menu->addSeparator();
        menu->addActions(table_->actions());
        menu->popup(table_->viewport()->mapToGlobal(at));
    });
}

bool VariableTable::openFind() {
    rows_->filterField()->selectAll();
    rows_->filterField()->setFocus();
    return true;
}

bool VariableTable::shows(Span place) const { return model_->declares(place); }

void VariableTable::reveal(Span place) { rows_->reveal(model_->cellAt(place)); }

std::optional<Span> VariableTable::caret() const { return model_->nameAt(rows_->mapToSource(table_->currentIndex())); }

void VariableTable::addScopeChooser(QToolBar* tools, Workspace& workspace) {
    auto *scope = new QComboBox, *instance = new QComboBox;
    for (QComboBox* choice : {scope, instance}) choice->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    instance->setToolTip(tr("The instance whose values show"));
    tools->addWidget(scope);
    const auto listInstances = [=, this, &workspace, slot = tools->addWidget(instance)] {
        const auto& analysis = workspace.lastAnalysis();
        const sem::Pou* pou = analysis && scope->currentIndex() > 0
                                  ? assist::findPou(analysis->model, scope->currentText().toStdString())
                                  : nullptr;
        const auto all = pou ? assist::instancesOf(analysis->model, *pou) : std::vector<assist::Instance>();
        setInstance(chooseAmong(all, *instance));
        slot->setVisible(all.size() > 1);
    };
    auto listScopes = [=, this, &workspace, listed = std::optional<QStringList>()]() mutable {
        QStringList names;
        for (const ast::Pou* pou : workspace.sources().pous())
            if (!pou->refused) names << pou->name.text.c_str();
        names.sort(Qt::CaseInsensitive);
        if (const bool first = !listed; std::exchange(listed, names) != names) {
            const QSignalBlocker quiet(scope);
            const QString chosen = scope->currentText();
            scope->clear();
            scope->addItem(icon(Icon::Variables), tr("Global variables"));
            scope->addItems(names);
            scope->setCurrentText(chosen);
            if (!first && scope->currentText() != chosen) setScope({});
        }
        listInstances();
    };
    listScopes();
    connect(&workspace, &Workspace::analysed, this, listScopes);
    connect(scope, &QComboBox::currentTextChanged, this, &VariableTable::setScope);
    connect(scope, &QComboBox::currentTextChanged, this, listInstances);
    connect(instance, &QComboBox::activated, this, listInstances);
}

void VariableTable::addTools(QToolBar* tools) {
    tools->addAction(icon(Icon::Add), tr("Add variable"), this, [this] {
        const QModelIndex added = model_->addVariable();
        rows_->reveal(added);
        if (added.isValid()) table_->edit(table_->currentIndex());
    });
    tools->addAction(icon(Icon::Remove), tr("Remove variable"), this, [this] {
        QList<int> rows;
        for (int row = 0; row < rows_->rowCount(); ++row)
            if (table_->selectionModel()->rowIntersectsSelection(row)) rows << rows_->sourceRow(row);
        std::ranges::sort(rows);
        model_->removeVariables(rows);
    });
    const QString filter = tr("Spreadsheets (*.csv *.CSV *.txt *.tsv)");
    tools->addAction(icon(Icon::Import), tr("Import CSV…"), this, [this, filter] {
        const QString path = QFileDialog::getOpenFileName(this, tr("Import variables"), {}, filter);
        if (!path.isEmpty()) model_->importFile(path);
    });
    tools->addAction(icon(Icon::Export), tr("Export CSV…"), this, [this, filter] {
        try {
            const QString path = QFileDialog::getSaveFileName(this, tr("Export variables"), "variables.csv", filter);
            if (!path.isEmpty()) exportFile(path);
        } catch (const std::runtime_error& error) {
            Q_EMIT model_->refused(translated(messageOf(error)));
        }
    });
    auto* result = new QLineEdit;
    result->setMaximumWidth(140);
    const QList<QAction*> parts{tools->addWidget(new QLabel("  " + tr("Returns") + " ")), tools->addWidget(result)};
    const auto showResult = [this, result, parts] {
        for (QAction* part : parts) part->setVisible(!model_->resultType().isNull());
        if (!result->isModified()) result->setText(model_->resultType());
    };
    showResult();
    connect(model_, &VariableModel::refreshed, result, showResult);
    connect(result, &QLineEdit::editingFinished, this, [this, result] {
        result->setModified(false);
        model_->setResultType(result->text());
    });
}

void VariableTable::copy() const {
    std::map<int, std::map<int, QString>> chosen;
    for (const QModelIndex& cell : table_->selectionModel()->selectedIndexes())
        chosen[cell.row()][cell.column()] = model_->textAt(rows_->mapToSource(cell));
    spreadsheet::Table cells;
    for (auto& [row, texts] : chosen) {
        // Declarations that are copied must paste back.
        if (texts.size() > 1) texts.erase(model_->liveColumn());
        cells.emplace_back();
        for (const auto& [column, text] : texts) cells.back() << text;
    }
    QApplication::clipboard()->setText(spreadsheet::join(cells, '\t'));
}

void VariableTable::paste() {
    const QItemSelection chosen = table_->selectionModel()->selection();
    int top = chosen.isEmpty() ? 0 : rows_->rowCount(), left = chosen.isEmpty() ? 0 : model_->liveColumn();
    for (const QItemSelectionRange& range : chosen) {
        top = std::min(top, range.top());
        left = std::min(left, range.left());
    }
    QList<int> rows;
    for (int row = top; row < rows_->rowCount(); ++row) rows << rows_->sourceRow(row);
    rows_->reveal(model_->paste(rows, left, QApplication::clipboard()->text()));
}

void VariableTable::exportFile(const QString& path) const {
    spreadsheet::Table cells(model_->rowCount() + 1);
    for (int column = 0; column < model_->liveColumn(); ++column) {
        cells[0] << model_->headerData(column, Qt::Horizontal, Qt::EditRole).toString();
        for (int row = 0; row < model_->rowCount(); ++row) cells[row + 1] << model_->textAt(model_->index(row, column));
    }
    // Without the mark, Excel takes the file for the system's code page.
    writeFileAtomically(path.toStdString(), "\xEF\xBB\xBF" + spreadsheet::join(cells, ',').toStdString());
}

}  // namespace bumpless
