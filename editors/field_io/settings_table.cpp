#include "editors/field_io/settings_table.h"

#include <QJsonArray>
#include <QJsonDocument>

#include "editors/document/workspace.h"
#include "resources/translations/translated.h"

namespace bumpless {
namespace {

const QString kSection = QStringLiteral("modbus");

bool isIndex(const QVariant& step) { return step.typeId() == QMetaType::Int; }

QJsonValue childOf(const QJsonValue& parent, const QVariant& step) {
    return isIndex(step) ? parent[step.toInt()] : parent[step.toString()];
}

/// Leaves no empty list or section behind, except a "map": an empty one of the server is not its usual one.
QJsonValue replaced(const QJsonValue& parent, const SettingsTable::Path& path, const QJsonValue& value) {
    if (path.isEmpty()) return value;
    const QJsonValue child = replaced(childOf(parent, path.front()), path.mid(1), value);
    if (!isIndex(path.front())) {
        QJsonObject object = parent.toObject();
        object.insert(path.front().toString(), child);
        if (path.front() == "devices" && child == QJsonArray()) object.remove("devices");
        return object;
    }
    QJsonArray list = parent.toArray();
    const int index = std::min(path.front().toInt(), static_cast<int>(list.size()));
    if (index < list.size()) list.removeAt(index);
    if (!child.isUndefined()) list.insert(index, child);
    return list;
}

QString textOf(const QJsonValue& value) {
    if (value.isString()) return value.toString();
    return QJsonDocument(QJsonArray{value}).toJson(QJsonDocument::Compact).mid(1).chopped(1);
}

QJsonValue literalOf(const QString& text) {
    const QJsonArray parsed = QJsonDocument::fromJson("[" + text.toLower().toUtf8() + "]").array();
    return parsed.size() == 1 && (parsed[0].isDouble() || parsed[0].isBool()) ? parsed[0] : QJsonValue(text);
}

}  // namespace

SettingsTable::SettingsTable(Workspace& workspace, QList<Column> columns, QObject* parent)
    : QAbstractTableModel(parent),
      workspace_(workspace),
      columns_(std::move(columns)),
      section_(workspace.setting(kSection)) {
    connect(&workspace, &Workspace::settingsChanged, this, [this] { section_ = workspace_.setting(kSection); });
}

void SettingsTable::show(QList<Row> rows, const std::optional<io::ConfigError>& problem) {
    const bool same = std::ranges::equal(rows, rows_, {}, &Row::path, &Row::path);
    if (!same) beginResetModel();
    rows_ = std::move(rows);
    wrongSetting_ = problem ? problem->setting.c_str() : "";
    cause_ = problem ? translated(problem->cause) : "";
    if (!same) endResetModel();
    if (same && !rows_.isEmpty()) Q_EMIT dataChanged(index(0, 0), index(rowCount() - 1, columnCount() - 1));
}

QJsonValue SettingsTable::valueAt(const Path& path) const {
    return std::accumulate(path.begin(), path.end(), section_, childOf);
}

void SettingsTable::store(const QString& title, const Path& path, const QJsonValue& value) try {
    const QJsonValue section = replaced(section_, path, value);
    workspace_.setSetting(title, kSection, section == QJsonObject() ? QJsonValue::Undefined : section);
} catch (const std::runtime_error& error) {
    Q_EMIT refused(translated(error.what()));
}

QString SettingsTable::nameOf(const Path& path) {
    QString name = kSection;
    for (const QVariant& step : path)
        name += isIndex(step) ? QString("[" + step.toString() + "]") : QString("." + step.toString());
    return name;
}

int SettingsTable::rowCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(rows_.size());
}

int SettingsTable::columnCount(const QModelIndex& parent) const {
    return parent.isValid() ? 0 : static_cast<int>(columns_.size());
}

QVariant SettingsTable::headerData(int section, Qt::Orientation orientation, int role) const {
    if (orientation != Qt::Horizontal) return {};
    if (role == Qt::ToolTipRole) return columns_.at(section).help;
    return role == Qt::DisplayRole ? columns_.at(section).title : QVariant();
}

QVariant SettingsTable::data(const QModelIndex& index, int role) const {
    const Row& row = rows_.at(index.row());
    const Cell& cell = row.cells.at(index.column());
    const QJsonValue value = cell.key.isEmpty() ? QJsonValue::Undefined : valueAt(row.path + Path{cell.key});
    const bool wrong = !cell.key.isEmpty() && wrongSetting_ == nameOf(row.path + Path{cell.key});
    switch (role) {
    case Qt::DisplayRole: return value.isUndefined() ? cell.text : textOf(value);
    case Qt::EditRole: return value.isUndefined() ? QString() : textOf(value);
    case Qt::ToolTipRole:
        return "<p>" + (wrong                ? cause_
                        : cell.key.isEmpty() ? cell.text
                                             : columns_.at(index.column()).help)
                           .toHtmlEscaped();
    case Qt::ForegroundRole:
        return Theme::color(wrong ? Theme::Role::Fault : value.isUndefined() ? cell.role : Theme::Role::Text);
    case Qt::FontRole: {
        QFont font;
        font.setUnderline(wrong);
        return font;
    }
    default: return {};
    }
}

Qt::ItemFlags SettingsTable::flags(const QModelIndex& index) const {
    const bool editable = index.isValid() && !rows_.at(index.row()).cells.at(index.column()).key.isEmpty();
    return QAbstractTableModel::flags(index) | (editable ? Qt::ItemIsEditable : Qt::NoItemFlags);
}

bool SettingsTable::setData(const QModelIndex& index, const QVariant& typed, int) {
    const Row row = rows_.at(index.row());
    const Column& column = columns_.at(index.column());
    const QString text = typed.toString().trimmed();
    const QJsonValue value = column.kind == Column::Kind::Literal ? literalOf(text) : text;
    store(tr("Change %1").arg(column.title.toLower()), row.path + Path{row.cells.at(index.column()).key},
          text.isEmpty() ? QJsonValue::Undefined : value);
    return true;
}

}  // namespace bumpless
