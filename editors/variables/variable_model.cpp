#include "editors/variables/variable_model.h"

#include "compiler/project/settings/setting.h"
#include "editors/document/live_values.h"
#include "editors/document/responsive.h"
#include "editors/variables/spreadsheet.h"
#include "resources/theme/icons.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless {

using rewrite::Declarations;
using rewrite::Field;
using rewrite::Site;

VariableModel::VariableModel(Workspace& workspace, const LiveValues& live, QObject* parent)
    : QAbstractTableModel(parent), workspace_(workspace), live_(live) {
    connect(&workspace, &Workspace::edited, this, [this] { outdated_ = true; });
    connect(&workspace, &Workspace::analysed, this, [this] { setScope(scope_); });
}

VariableModel::~VariableModel() { releaseInBackground(std::make_shared<Declarations>(std::move(shown_))); }

void VariableModel::setInSight(bool inSight) {
    inSight_ = inSight;
    if (inSight && outdated_) refresh();
}

void VariableModel::setScope(const QString& pou) {
    scope_ = pou;
    outdated_ = true;
    setInSight(inSight_);
}

void VariableModel::refresh() {
    auto previous = std::make_shared<Declarations>(std::exchange(shown_, {workspace_.sources(), scope_.toStdString()}));
    std::vector<rewrite::Row> rows = rewrite::rowsOf(shown_.sources(), shown_.pou());
    if (hasLostScope()) rows.clear();
    std::vector<rewrite::Column> columns{
        {Field::Name}, {Field::Type}, {Field::Initial}, {Field::Address}, {Field::Retain}};
    if (shown_.pou()) columns.insert(columns.begin() + 1, {Field::Section});
    for (const ast::Resource* core : shown_.sources().cores())
        if (!shown_.pou()) columns.push_back({Field::Shared, core->name.text});
    columns.push_back({Field::Comment});
    columns.push_back({Field::Operator});
    // A reset would close the cell that is being edited, so it is kept for a change of shape.
    const bool reshaped = rows.size() != rows_.size() || columns.size() != columns_.size();
    if (reshaped) beginResetModel();
    rows_ = std::move(rows);
    columns_ = std::move(columns);
    texts_.assign(rows_.size() * columns_.size(), std::nullopt);
    outdated_ = false;
    if (reshaped) endResetModel();
    Q_EMIT headerDataChanged(Qt::Horizontal, 0, columnCount() - 1);
    if (!rows_.empty()) Q_EMIT dataChanged(index(0, 0), index(rowCount() - 1, columnCount() - 1));
    releaseInBackground(std::move(previous));
    Q_EMIT refreshed();
}

std::optional<Span> VariableModel::nameAt(const QModelIndex& cell) {
    if (outdated_) refresh();
    if (!cell.isValid() || cell.row() >= rowCount()) return std::nullopt;
    return rows_[cell.row()].front().name->span;
}

QModelIndex VariableModel::cellAt(Span place) {
    if (outdated_) refresh();
    const auto found = std::ranges::find_if(rows_, [&](const rewrite::Row& row) {
        return std::ranges::any_of(row, [&](const Site& site) { return site.declaration->span.holds(place); });
    });
    return found == rows_.end() ? QModelIndex() : index(int(found - rows_.begin()), 0);
}

bool VariableModel::declares(Span place) {
    if (outdated_) refresh();
    const Span start = rewrite::startOf(place);
    return std::ranges::any_of(rows_, [&](const rewrite::Row& row) {
        return std::ranges::any_of(row, [&](const Site& site) { return site.block->span.holds(start); });
    });
}

QVariant VariableModel::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation != Qt::Horizontal) return {};
    if (section == liveColumn()) return role == Qt::DisplayRole ? tr("Live value") : QVariant();
    const auto& [field, core] = columnAt(section);
    if (role == Qt::ToolTipRole && field == Field::Operator)
        return tr("'yes' for any value, limits such as 0..100, or 'no' to lock all that is inside an instance");
    if (role != Qt::DisplayRole && role != Qt::EditRole) return {};
    const char* heading =
        std::array{QT_TR_NOOP("Name"),    QT_TR_NOOP("Type"),       QT_TR_NOOP("Initial value"),
                   QT_TR_NOOP("Address"), QT_TR_NOOP("Retain"),     QT_TR_NOOP("Comment"),
                   QT_TR_NOOP("Kind"),    QT_TR_NOOP("Shared: %1"), QT_TR_NOOP("Operator may write")}[int(field)];
    // Files get the English, so that a workstation in any language reads them.
    return (role == Qt::EditRole ? QString(heading) : tr(heading)).replace("%1", core.c_str());
}

QString VariableModel::liveNameAt(int row) const {
    const rewrite::Row& sites = rows_[row];
    const std::string& name = sites.front().name->text;
    if (shown_.pou()) {
        if (!instance_) return {};
        const bool isGlobal = sites.front().block->section == ast::Section::External;
        return QString::fromStdString((isGlobal ? instance_->core : instance_->name) + "." + name);
    }
    // Without its core, a shared variable means the writer's copy.
    const bool isOwn = sites.front().core && rewrite::fieldOf(shown_.sources(), sites.front(), Field::Shared).empty();
    return QString::fromStdString(isOwn ? sites.front().core->name.text + "." + name : name);
}

QVariant VariableModel::liveData(int row, int role) const {
    // Room for a REAL, whatever the values are now.
    if (role == Qt::SizeHintRole) return QSize(QFontMetrics(Theme::codeFont()).averageCharWidth() * 14, 0);
    const LiveValues::Value value = live_.value(liveNameAt(row));
    const QColor ink = Theme::color(value.forced ? Theme::Role::Forced : Theme::Role::Text);
    QFont font = Theme::codeFont();
    font.setStrikeOut(value.stale);
    switch (role) {
    case Qt::DisplayRole: return (value.forced ? "F " : "") + value.text;
    case Qt::FontRole: return font;
    case Qt::ForegroundRole: return value.text == "TRUE" ? Theme::color(Theme::Role::Base) : ink;
    case Qt::BackgroundRole:
        return value.text != "TRUE" ? QVariant() : value.forced ? ink : Theme::color(Theme::Role::Secondary);
    default: return {};
    }
}

QString VariableModel::textAt(const QModelIndex& cell) const {
    if (cell.column() == liveColumn()) return live_.value(liveNameAt(cell.row())).text;
    std::optional<QString>& known = texts_[cell.row() * columns_.size() + cell.column()];
    return known ? *known : known.emplace(readText(cell));
}

QString VariableModel::readText(const QModelIndex& cell) const {
    const auto& [field, core] = columnAt(cell.column());
    for (const Site& site : rows_[cell.row()]) {
        const std::string text = rewrite::fieldOf(shown_.sources(), site, field);
        if (field == Field::Shared ? site.core && site.core->name.text == core : !text.empty())
            return text.empty() ? "none" : QString::fromStdString(text);
    }
    return {};
}

QString VariableModel::conflictAt(const QModelIndex& cell) const {
    if (!workspace_.analysis() || outdated_) return {};
    const auto& [field, core] = columnAt(cell.column());
    for (const Diagnostic& problem : workspace_.analysis()->diagnostics) {
        if (problem.severity != Severity::Error) continue;
        for (const Site& site : rows_[cell.row()]) {
            const ast::Declaration& declaration = *site.declaration;
            const auto touches = [&](Span drafted) {
                const Span span = shown_.inProject(drafted);
                const auto inside = [&](Span at) {
                    return at.file == span.file && at.begin >= span.begin && at.begin < span.end;
                };
                return inside(problem.span) || (problem.related && inside(problem.related->span));
            };
            std::optional<Field> blamed;
            if (touches(site.name->span))
                blamed = codeName(problem.code).starts_with("shared") ? Field::Shared : Field::Name;
            if (blamed && problem.code == Code::OperatorInvalid) blamed = Field::Operator;
            if (touches(declaration.type.span) || (blamed && problem.code == Code::SharedTypeMismatch))
                blamed = Field::Type;
            if (declaration.initial && touches(declaration.initial->span)) blamed = Field::Initial;
            if (declaration.address && touches(declaration.address->span)) blamed = Field::Address;
            if (blamed == field && (field != Field::Shared || (site.core && site.core->name.text == core)))
                return translated(problem.message);
        }
    }
    return {};
}

QVariant VariableModel::data(const QModelIndex& cell, int role) const {
    if (cell.column() == liveColumn()) return liveData(cell.row(), role);
    if (columnAt(cell.column()).field == Field::Retain) {
        if (role == Qt::DisplayRole && textAt(cell) == "PERSISTENT") return tr("persistent");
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
    if (!cell.isValid() || cell.column() == liveColumn()) return plain;
    // A global outside the cores is shared by its use, not by a mark.
    if (columnAt(cell.column()).field == Field::Shared && !rows_[cell.row()].front().core) return plain;
    return plain | (columnAt(cell.column()).field == Field::Retain ? Qt::ItemIsUserCheckable : Qt::ItemIsEditable);
}

bool VariableModel::attempt(const std::function<void()>& act) {
    try {
        if (outdated_) throw std::runtime_error(tr("The text has just changed. Try again.").toStdString());
        if (hasLostScope())
            throw std::runtime_error(
                tr("The declarations of %1 cannot be read. See Problems.").arg(scope_).toStdString());
        act();
    } catch (const std::runtime_error& error) {
        Q_EMIT refused(translated(messageOf(error)));
        return false;
    }
    refresh();
    return true;
}

bool VariableModel::change(const QString& title, const std::function<void(Declarations&)>& edit) {
    return attempt([&] {
        Declarations draft = shown_;
        edit(draft);
        workspace_.apply(title, draft.changes());
    });
}

bool VariableModel::setData(const QModelIndex& cell, const QVariant& value, int role) {
    if (role == Qt::EditRole && value.toString() == textAt(cell)) return true;
    const rewrite::Column column = columnAt(cell.column());
    const rewrite::Row& row = rows_[cell.row()];
    QString text = value.toString().trimmed();
    if (column.field == Field::Retain) text = value.toInt() == Qt::Checked ? "RETAIN" : "";
    if (column.field == Field::Name)
        return attempt([&] { workspace_.rename(shown_.inProject(row.front().name->span), text.toStdString()); });
    return change(tr("change of %1").arg(row.front().name->text.c_str()), [&](Declarations& draft) {
        rewrite::setCell(draft, row, column, (column.field == Field::Shared ? text.toUpper() : text).toStdString());
    });
}

QModelIndex VariableModel::addVariable() {
    const std::string name = rewrite::freeName(shown_, "Variable");
    change(tr("new variable"), [&](Declarations& draft) {
        rewrite::addVariables(draft, "", {{{Field::Name, name}, {Field::Type, "BOOL"}}});
    });
    return match(index(0, 0), Qt::DisplayRole, name.c_str(), 1, Qt::MatchFixedString).value(0);
}

void VariableModel::removeVariables(const QList<int>& rows) {
    change(tr("removal of variables"), [&](Declarations& draft) {
        // From the last, one by one, because several may stand in one list of names.
        for (auto row = rows.rbegin(); row != rows.rend(); ++row) {
            rewrite::Edits edits;
            const std::vector<rewrite::Row> current = rewrite::rowsOf(draft.sources(), draft.pou());
            for (const Site& site : current[*row]) edits.push_back(rewrite::removeVariable(draft.sources(), site));
            draft.apply(std::move(edits));
        }
    });
}

QModelIndex VariableModel::paste(const QList<int>& rows, int left, const QString& text) {
    QSet<QString> before;
    for (int row = 0; row < rowCount(); ++row) before << textAt(index(row, 0));
    change(tr("paste"), [&](Declarations& draft) {
        const spreadsheet::Table table = spreadsheet::split(text, '\t');
        if (left == liveColumn())
            throw std::runtime_error(tr("Live values are written from the menu or from Watch.").toStdString());
        auto records = spreadsheet::recordsOf(table);
        for (int row = 0, headed = records.has_value(); !headed && row < table.size(); ++row) {
            if (!records) records.emplace();
            if (left == 0 && table[row].join("").trimmed().isEmpty()) continue;
            if (left > 0 && row >= rows.size())
                throw std::runtime_error(
                    tr("There are more rows than variables. Paste names too, to add some.").toStdString());
            rewrite::Record& record = records->emplace_back(rewrite::Record{std::size_t(row) + 1, {}});
            if (left > 0) record.cells.emplace_back(columnAt(0), textAt(index(rows[row], 0)).toStdString());
            for (int i = 0; i < table[row].size() && left + i < liveColumn(); ++i)
                record.cells.emplace_back(columnAt(left + i),
                                          spreadsheet::valueOf(table[row][i], columnAt(left + i).field));
        }
        if (records) stayingResponsive([&] { rewrite::mergeRecords(draft, *records); });
    });
    for (int row = rowCount() - 1; row >= 0; --row)
        if (!before.contains(textAt(index(row, 0)))) return index(row, 0);
    return {};
}

void VariableModel::importFile(const QString& path) {
    change(tr("import of variables"), [&](Declarations& draft) {
        const settings::Document document(workspace_.settings());
        const std::string named = document.read("encoding").text();
        const std::string codePage = named.empty() ? "" : findCodePage(named);
        stayingResponsive([&] { rewrite::mergeRecords(draft, spreadsheet::readFile(path.toStdString(), codePage)); });
    });
}

QString VariableModel::resultType() const {
    const ast::Pou* pou = shown_.pou();
    return pou && pou->result ? QString::fromStdString(shown_.sources().text(pou->result->span)) : QString();
}

void VariableModel::setResultType(const QString& type) {
    if (resultType().isNull() || type == resultType()) return;
    change(tr("change of a function's type"),
           [&](Declarations& draft) { draft.apply({{draft.pou()->result->span, type.toStdString()}}); });
}

}  // namespace bumpless
