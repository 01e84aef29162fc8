#include "monitor/views/alarms/alarm_table.h"

#include <QComboBox>
#include <QCompleter>
#include <QHeaderView>
#include <QLineEdit>
#include <QStyledItemDelegate>
#include <QTableView>
#include <QTextDocument>
#include <QToolBar>
#include <QVBoxLayout>

#include "monitor/historian/recorder/selection.h"
#include "monitor/views/notice.h"
#include "monitor/views/trends/historian.h"
#include "monitor/views/trends/pen_dialog.h"
#include "monitor/views/trends/variable_picker.h"
#include "resources/theme/icons.h"
#include "resources/theme/tables.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless {
namespace {

using alarms::Definition;
using enum AlarmTable::Column;

/// In the order of their enumerations; none for a column that is typed.
QStringList choicesFor(int column) {
    if (column == Kind)
        return {AlarmTable::tr("Above limit"), AlarmTable::tr("Below limit"), AlarmTable::tr("TRUE"),
                AlarmTable::tr("FALSE")};
    return column == Priority ? QStringList{AlarmTable::tr("High"), AlarmTable::tr("Medium"), AlarmTable::tr("Low")}
                              : QStringList();
}

class AlarmModel : public QAbstractTableModel {
public:
    AlarmModel(Historian& historian, QObject* parent)
        : QAbstractTableModel(parent), historian_(historian), alarms_(historian.setup().alarms) {
        connect(&historian, &Historian::setupChanged, this, [this] { reload(); });
        connect(&historian, &Historian::symbolsChanged, this, [this] { reload(); });
    }

    int rowCount(const QModelIndex& = {}) const override { return static_cast<int>(alarms_.size()); }
    int columnCount(const QModelIndex&) const override { return ColumnCount; }

    QVariant headerData(int section, Qt::Orientation, int role) const override {
        const QStringList titles{AlarmTable::tr("Alarm"),       AlarmTable::tr("Variable"),
                                 AlarmTable::tr("Raised when"), AlarmTable::tr("Limit"),
                                 AlarmTable::tr("Deadband"),    AlarmTable::tr("Delay, s"),
                                 AlarmTable::tr("Priority"),    AlarmTable::tr("Guidance for the operator")};
        return role == Qt::DisplayRole ? titles.value(section) : QVariant();
    }

    Qt::ItemFlags flags(const QModelIndex& at) const override {
        return QAbstractTableModel::flags(at).setFlag(Qt::ItemIsEditable, at.isValid() && applies(at));
    }

    QVariant data(const QModelIndex& at, int role) const override {
        const Definition& alarm = alarms_[at.row()];
        if (role == Qt::TextAlignmentRole && at.column() >= Limit && at.column() <= Delay) {
            return int(Qt::AlignRight | Qt::AlignVCenter);
        }
        if (at.column() == Variable && (role == Qt::DecorationRole || role == Qt::ToolTipRole)) {
            const QString problem = problemWith(alarm.variable);
            if (problem.isEmpty()) return {};
            return role == Qt::ToolTipRole ? QVariant(Qt::convertFromPlainText(problem))
                                           : icon(Icon::Warning, Theme::Role::Warning);
        }
        if (at.column() == Guidance && role == Qt::ToolTipRole && !alarm.guidance.empty()) {
            return Qt::convertFromPlainText(QString::fromStdString(alarm.guidance), Qt::WhiteSpaceNormal);
        }
        if ((role != Qt::DisplayRole && role != Qt::EditRole) || !applies(at)) return {};
        switch (at.column()) {
        case Name: return QString::fromStdString(alarm.name);
        case Variable: return QString::fromStdString(alarm.variable);
        case Kind: return choicesFor(Kind)[int(alarm.kind)];
        case Limit: return numberText(alarm.limit);
        case Deadband: return numberText(alarm.deadband);
        case Delay: return numberText(static_cast<double>(alarm.delay) / trends::kSecond);
        case Priority: return choicesFor(Priority)[int(alarm.priority)];
        default: return QString::fromStdString(alarm.guidance);
        }
    }

    bool setData(const QModelIndex& at, const QVariant& value, int) override {
        const QString text = value.toString().trimmed();
        const auto number = [&](bool mayBeNegative) {
            const auto found = numberIn(text);
            if (found && (mayBeNegative || *found >= 0)) return *found;
            throw std::runtime_error((mayBeNegative ? AlarmTable::tr("'%1' is not a number.")
                                                    : AlarmTable::tr("'%1' is not a number of 0 or more."))
                                         .arg(text)
                                         .toStdString());
        };
        return historian_.edit(AlarmTable::tr("Change alarm"), [&](trends::Setup& setup) {
            Definition& alarm = setup.alarms.at(at.row());
            const auto choice = choicesFor(at.column()).indexOf(text);
            switch (at.column()) {
            case Name: alarm.name = text.toStdString(); break;
            case Variable: alarm.variable = text.toStdString(); break;
            case Kind: alarm.kind = static_cast<Definition::Kind>(choice); break;
            case Limit: alarm.limit = number(true); break;
            case Deadband: alarm.deadband = number(false); break;
            case Delay: alarm.delay = qRound64(std::min(number(false), 1e9) * trends::kSecond); break;
            case Priority: alarm.priority = static_cast<alarms::Priority>(choice); break;
            default: alarm.guidance = text.toStdString();
            }
        });
    }

private:
    bool applies(const QModelIndex& at) const {
        return (at.column() != Limit && at.column() != Deadband) || alarms_[at.row()].kind <= Definition::Kind::Low;
    }

    QString problemWith(const std::string& variable) const try {
        if (!historian_.symbols() || trends::isRecordable(*symbols::resolve(*historian_.symbols(), variable).type))
            return {};
        return AlarmTable::tr("An alarm needs one number or BOOL.");
    } catch (const std::runtime_error& error) {
        return translated(messageOf(error));
    }

    void reload() {
        const bool resized = alarms_.size() != historian_.setup().alarms.size();
        if (resized) beginResetModel();
        alarms_ = historian_.setup().alarms;
        if (resized) return endResetModel();
        if (!alarms_.empty()) Q_EMIT dataChanged(index(0, 0), index(rowCount() - 1, Guidance));
    }

    Historian& historian_;
    std::vector<Definition> alarms_;
};

void offerVariables(QLineEdit* entry, const Historian& historian) {
    if (!historian.symbols()) return;
    auto* completer = new QCompleter(recordableNames(*historian.symbols()), entry);
    completer->setFilterMode(Qt::MatchContains);
    completer->setCaseSensitivity(Qt::CaseInsensitive);
    entry->setCompleter(completer);
}

class AlarmDelegate : public QStyledItemDelegate {
public:
    AlarmDelegate(Historian& historian, QObject* parent) : QStyledItemDelegate(parent), historian_(historian) {}

    QWidget* createEditor(QWidget* parent, const QStyleOptionViewItem&, const QModelIndex& at) const override {
        if (const QStringList choices = choicesFor(at.column()); !choices.isEmpty()) {
            auto* box = new QComboBox(parent);
            box->addItems(choices);
            return box;
        }
        auto* entry = new QLineEdit(parent);
        if (at.column() == Variable) offerVariables(entry, historian_);
        return entry;
    }

private:
    Historian& historian_;
};

Definition newAlarm(const trends::Setup& setup, const std::string& variable, bool isBool) {
    std::string name = variable;
    for (int n = 2; std::ranges::count(setup.alarms, name, &Definition::name) > 0; ++n) {
        name = variable + " " + std::to_string(n);
    }
    // A limit of 0 would raise most alarms before their limit has been typed.
    return {name, variable, isBool ? Definition::Kind::On : Definition::Kind::High, 100};
}

}  // namespace

AlarmTable::AlarmTable(Historian& historian) {
    auto* table = new QTableView;
    auto* model = new AlarmModel(historian, this);
    auto* rows = new SiftedRows(model, table);
    table->setItemDelegate(new AlarmDelegate(historian, this));
    table->verticalHeader()->hide();
    table->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 9);
    shareWidth(table);
    table->setSelectionMode(QAbstractItemView::SingleSelection);
    table->setAlternatingRowColors(true);
    rows->setHint(tr("This project has no alarms yet. Type a variable's name above, and press Enter."));

    auto* entry = new QLineEdit;
    entry->setObjectName("newAlarm");
    entry->setPlaceholderText(tr("Type a variable's name to give it an alarm"));
    offerVariables(entry, historian);
    connect(&historian, &Historian::symbolsChanged, entry, [entry, &historian] { offerVariables(entry, historian); });
    const auto add = [=, &historian] {
        const std::string variable = entry->text().trimmed().toStdString();
        if (variable.empty()) return entry->setFocus();
        bool isBool = false;
        try {
            isBool = historian.symbols() &&
                     symbols::resolve(*historian.symbols(), variable).type->scalar == bytecode::Scalar::Bool;
        } catch (const std::runtime_error&) {  // it may not have been downloaded yet; its row says so
        }
        if (!historian.edit(tr("Add alarm"),
                            [&](trends::Setup& setup) { setup.alarms.push_back(newAlarm(setup, variable, isBool)); }))
            return;
        // The completer fills the field in after this signal.
        QMetaObject::invokeMethod(entry, &QLineEdit::clear, Qt::QueuedConnection);
        rows->reveal(model->index(model->rowCount() - 1, isBool ? Name : Limit));
        table->setFocus();
    };
    connect(entry, &QLineEdit::returnPressed, this, add);

    auto* tools = new QToolBar;
    tools->setIconSize({16, 16});
    tools->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    tools->addWidget(entry);
    tools->addAction(icon(Icon::Add), tr("Add"), this, add);
    tools->addAction(icon(Icon::Remove), tr("Remove"), this, [table, rows, &historian] {
        const int row = rows->sourceRow(table->currentIndex().row());
        if (row < 0) return;
        historian.edit(tr("Remove alarm"),
                       [&](trends::Setup& setup) { setup.alarms.erase(setup.alarms.begin() + row); });
    });
    tools->addWidget(rows->filterField());
    auto* help =
        new Notice(Theme::Role::Secondary,
                   tr("An alarm is raised once its condition has held for the delay, and returns when the value "
                      "is back by the deadband. Changes apply at once."));
    help->setContentsMargins(8, 5, 8, 5);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(tools);
    layout->addWidget(table, 1);
    layout->addWidget(help);
}

}  // namespace bumpless
