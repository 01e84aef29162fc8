#include "editors/variables/variable_model.h"

#include "resources/theme/icons.h"

namespace bumpless {

using rewrite::Edits;
using rewrite::Field;
using rewrite::Site;

namespace {
constexpr int kFirstSharedColumn = int(Field::Retain) + 1;
}

VariableModel::VariableModel(Workspace& workspace, QObject* parent)
    : QAbstractTableModel(parent), workspace_(workspace) {
    connect(&workspace, &Workspace::edited, this, [this] { outdated_ = true; });
    connect(&workspace, &Workspace::analysed, this, &VariableModel::refresh);
    refresh();
}

void VariableModel::setScope(const QString& pou) {
    scope_ = pou;
    refresh();
}

const ast::Pou* VariableModel::pou() const {
    for (const ast::Pou* candidate : sources_.pous()) {
        if (candidate->name.text == scope_.toStdString()) return candidate;
    }
    return nullptr;
}

void VariableModel::refresh() {
    const rewrite::Sources previous = std::exchange(sources_, workspace_.sources());
    std::vector<rewrite::Row> rows = rewrite::rowsOf(sources_, pou());
    auto cores = pou() ? std::vector<const ast::Resource*>() : sources_.cores();
    // A reset would close the cell that is being edited, so it is kept for a change of shape.
    const bool reshaped = rows.size() != rows_.size() || cores.size() != cores_.size();
    if (reshaped) beginResetModel();
    rows_ = std::move(rows);
    cores_ = std::move(cores);
    outdated_ = false;
    if (reshaped) return endResetModel();
    Q_EMIT headerDataChanged(Qt::Horizontal, 0, columnCount() - 1);
    if (!rows_.empty()) Q_EMIT dataChanged(index(0, 0), index(rowCount() - 1, columnCount() - 1));
}

int VariableModel::columnCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : kFirstSharedColumn + int(cores_.size()) + 1;
}

Field VariableModel::fieldAt(int column) const {
    if (column < kFirstSharedColumn) return Field(column);
    return column == columnCount() - 1 ? Field::Comment : Field::Shared;
}

const ast::Resource* VariableModel::coreAt(int column) const {
    return fieldAt(column) == Field::Shared ? cores_[column - kFirstSharedColumn] : nullptr;
}

QVariant VariableModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation != Qt::Horizontal || role != Qt::DisplayRole) return {};
    if (const ast::Resource* core = coreAt(section)) return tr("Shared: %1").arg(core->name.text.c_str());
    return QStringList{
        tr("Name"), tr("Type"), tr("Initial value"), tr("Address"), tr("Retain"), tr("Comment")}[int(fieldAt(section))];
}

QString VariableModel::textAt(const QModelIndex& cell) const {
    const ast::Resource* core = coreAt(cell.column());
    for (const Site& site : rows_[cell.row()]) {
        const std::string text = rewrite::fieldOf(sources_, site, fieldAt(cell.column()));
        if (core ? site.core == core : !text.empty()) return text.empty() ? tr("none") : QString::fromStdString(text);
    }
    return {};
}

QString VariableModel::conflictAt(const QModelIndex& cell) const {
    if (!workspace_.analysis() || outdated_) return {};
    const Field field = fieldAt(cell.column());
    for (const Diagnostic& problem : workspace_.analysis()->diagnostics) {
        if (problem.severity != Severity::Error) continue;
        for (const Site& site : rows_[cell.row()]) {
            const ast::Declaration& declaration = *site.declaration;
            const auto touches = [&](Span span) {
                const auto inside = [&](Span at) {
                    return at.file == span.file && at.begin >= span.begin && at.begin < span.end;
                };
                return inside(problem.span) || (problem.related && inside(problem.related->span));
            };
            std::optional<Field> blamed;
            if (touches(site.name->span))
                blamed = codeName(problem.code).starts_with("shared") ? Field::Shared : Field::Name;
            if (touches(declaration.type.span) || (blamed && problem.code == Code::SharedTypeMismatch))
                blamed = Field::Type;
            if (declaration.initial && touches(declaration.initial->span)) blamed = Field::Initial;
            if (declaration.address && touches(declaration.address->span)) blamed = Field::Address;
            if (blamed == field && (field != Field::Shared || site.core == coreAt(cell.column())))
                return QString::fromStdString(problem.message);
        }
    }
    return {};
}

QVariant VariableModel::data(const QModelIndex& cell, int role) const {
    if (fieldAt(cell.column()) == Field::Retain) {
        return role == Qt::CheckStateRole ? QVariant(textAt(cell).isEmpty() ? Qt::Unchecked : Qt::Checked) : QVariant();
    }
    if (role == Qt::DisplayRole || role == Qt::EditRole) return textAt(cell);
    if (role != Qt::DecorationRole && role != Qt::ForegroundRole && role != Qt::ToolTipRole) return {};
    const QString conflict = conflictAt(cell);
    if (conflict.isEmpty()) return {};
    if (role == Qt::ToolTipRole) return "<p>" + conflict.toHtmlEscaped() + "</p>";
    return role == Qt::DecorationRole ? QVariant(icon(Icon::Error, Theme::Role::Fault))
                                      : QVariant(Theme::color(Theme::Role::Fault));
}

Qt::ItemFlags VariableModel::flags(const QModelIndex& cell) const {
    const Qt::ItemFlags plain = QAbstractTableModel::flags(cell);
    if (!cell.isValid()) return plain;
    // A global outside the cores is shared by its use, not by a mark.
    if (coreAt(cell.column()) && !rows_[cell.row()].front().core) return plain;
    return plain | (fieldAt(cell.column()) == Field::Retain ? Qt::ItemIsUserCheckable : Qt::ItemIsEditable);
}

bool VariableModel::attempt(const QString& title, const std::function<Edits()>& edits) {
    try {
        if (outdated_) throw std::runtime_error(tr("The text has just changed. Try again.").toStdString());
        workspace_.apply(title, edits());
    } catch (const std::runtime_error& error) {
        Q_EMIT refused(error.what());
        return false;
    }
    refresh();
    return true;
}

bool VariableModel::setData(const QModelIndex& cell, const QVariant& value, int role) {
    if (role == Qt::EditRole && value.toString() == textAt(cell)) return true;
    const Field field = fieldAt(cell.column());
    // A rename lets other events in, which may refresh the rows.
    const rewrite::Sources held = sources_;
    const rewrite::Row row = rows_[cell.row()];
    std::string text = value.toString().trimmed().toStdString();
    if (field == Field::Retain) text = value.toInt() == Qt::Checked ? "RETAIN" : "";
    if (field == Field::Shared && value.toString() == tr("none")) text.clear();
    return attempt(tr("change of %1").arg(row.front().name->text.c_str()), [&] {
        if (field == Field::Name) return workspace_.renaming(rewrite::declaredNames(sources_, row), text);
        if (field == Field::Shared) return rewrite::setShared(sources_, row, *coreAt(cell.column()), text);
        Edits edits;
        for (const Site& site : row) {
            // A reader's copy takes its value from the writer, not from an address.
            if (field == Field::Address && !text.empty() && rewrite::fieldOf(sources_, site, Field::Shared) == "READ")
                continue;
            std::ranges::move(rewrite::setField(sources_, site, field, text), std::back_inserter(edits));
        }
        return edits;
    });
}

QModelIndex VariableModel::addVariable() {
    const auto find = [&](const QString& name) {
        return match(index(0, 0), Qt::DisplayRole, name, 1, Qt::MatchFixedString).value(0);
    };
    QString name = "Variable1";
    for (int number = 2; find(name).isValid(); ++number) name = QString("Variable%1").arg(number);
    attempt(tr("new variable"), [&] {
        if (pou() || !cores_.empty()) return Edits{rewrite::addVariable(sources_, pou(), name.toStdString())};
        throw std::runtime_error(tr("Globals belong to a core. Add one in the project tree first.").toStdString());
    });
    return find(name);
}

void VariableModel::removeVariable(int row) {
    attempt(tr("removal of %1").arg(rows_[row].front().name->text.c_str()), [&] {
        Edits edits;
        for (const Site& site : rows_[row]) edits.push_back(rewrite::removeVariable(sources_, site));
        return edits;
    });
}

}  // namespace bumpless
