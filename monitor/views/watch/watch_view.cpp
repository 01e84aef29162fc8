#include "monitor/views/watch/watch_view.h"

#include <QComboBox>
#include <QCompleter>
#include <QHeaderView>
#include <QLineEdit>
#include <QStringListModel>
#include <QToolBar>
#include <QTreeWidget>
#include <QTreeWidgetItemIterator>
#include <QVBoxLayout>

#include "monitor/views/confirm.h"
#include "resources/theme/hint.h"
#include "resources/theme/icons.h"
#include "resources/translations/translated.h"
#include "runtime/core/message_error.h"

namespace bumpless {
namespace {

// Further elements can be watched by name.
constexpr std::int64_t kMostElementsShown = 1000;

QString nameOf(const QTreeWidgetItem* item) { return item->data(WatchView::Name, Qt::UserRole).toString(); }

/// A whole number of that many bytes as a literal of base 2 or 16. Any other value stays as it is.
QString inRadix(const QString& value, int radix, int bytes) {
    bool whole = false;
    quint64 bits = value.startsWith('-') ? quint64(value.toLongLong(&whole)) : value.toULongLong(&whole);
    if (!whole || radix == 10 || bytes == 0) return value;
    if (bytes < 8) bits &= (quint64{1} << 8 * bytes) - 1;
    QString digits =
        QString::number(bits, radix).toUpper().rightJustified(qsizetype{bytes} * (radix == 2 ? 8 : 2), '0');
    for (qsizetype at = digits.size() - 4; at > 0; at -= 4) digits.insert(at, '_');
    return QString::number(radix) + "#" + digits;
}

/// What follows a name to reach each of its parts: ".member" or "[1, 2]".
QStringList stepsInto(const symbols::Type& type) {
    QStringList parts;
    for (const symbols::Variable& member : type.members) parts << "." + QString::fromStdString(member.name);
    if (type.kind != symbols::Kind::Array) return parts;
    for (std::int64_t position = 0; position < kMostElementsShown; ++position) {
        QStringList indices;
        std::int64_t rest = position;
        for (auto bounds = type.bounds.rbegin(); bounds != type.bounds.rend(); ++bounds) {
            const std::int64_t count = bounds->high - bounds->low + 1;
            indices.prepend(QString::number(bounds->low + rest % count));
            rest /= count;
        }
        if (rest > 0) break;
        parts << "[" + indices.join(", ") + "]";
    }
    return parts;
}

/// Nothing if an index or a VAR_IN_OUT says where it is. Throws std::runtime_error if there is no such variable.
std::optional<symbols::Place> fixedPlaceOf(const symbols::Symbols& table, const QString& name) {
    return symbols::resolveLive(table, name.toStdString(), [](const protocol::Range&) { return nullptr; });
}

}  // namespace

WatchView::WatchView(Session& session)
    : session_(session), entry_(new QLineEdit), tree_(new QTreeWidget), choice_(new QComboBox), radix_(new QComboBox) {
    entry_->setPlaceholderText(tr("Type a variable's name to watch it"));
    entry_->setCompleter(new QCompleter(QStringList(), entry_));
    entry_->completer()->setFilterMode(Qt::MatchContains);
    entry_->completer()->setCaseSensitivity(Qt::CaseInsensitive);
    connect(entry_, &QLineEdit::returnPressed, this, [this] {
        add(entry_->text().trimmed());
        // The completer fills the field in after this signal.
        QMetaObject::invokeMethod(entry_, &QLineEdit::clear, Qt::QueuedConnection);
    });

    tree_->setHeaderLabels({tr("Name"), tr("Value"), tr("Prepared value"), tr("Type")});
    tree_->setColumnWidth(Name, 210);
    tree_->setColumnWidth(Value, 130);
    tree_->setColumnWidth(Prepared, 120);
    tree_->setAlternatingRowColors(true);
    tree_->setUniformRowHeights(true);
    tree_->setEditTriggers(QAbstractItemView::NoEditTriggers);
    const auto prepare = [this](QTreeWidgetItem* item, int column) {
        if (column == Prepared) tree_->editItem(item, Prepared);
    };
    connect(tree_, &QTreeWidget::itemClicked, this, prepare);
    connect(tree_, &QTreeWidget::itemActivated, this, [prepare](QTreeWidgetItem* item) { prepare(item, Prepared); });
    connect(tree_, &QTreeWidget::itemExpanded, this, &WatchView::expand);

    auto* tools = new QToolBar;
    tools->addWidget(choice_);
    tools->addWidget(entry_);
    tools->addAction(tr("Write"), QKeySequence(tr("F9")), this, [this] { setPrepared(false); });
    tools->addAction(tr("Force"), QKeySequence(tr("Ctrl+F9")), this, [this] { setPrepared(true); });
    tools->addAction(tr("Release"), QKeySequence(tr("Shift+F9")), this, [this] {
        if (tree_->currentItem()) session_.release(nameOf(tree_->currentItem()));
    });
    QAction* remove = tools->addAction(tr("Remove"), QKeySequence::Delete, this, [this] {
        if (tree_->currentItem() && !tree_->currentItem()->parent()) delete tree_->currentItem();
    });
    remove->setShortcutContext(Qt::WidgetShortcut);
    tree_->addAction(remove);
    radix_->addItem(tr("Decimal"), 10);
    radix_->addItem(tr("Hexadecimal"), 16);
    radix_->addItem(tr("Binary"), 2);
    tools->addWidget(radix_);
    connect(radix_, &QComboBox::currentIndexChanged, this, [this] {
        refresh();
        tree_->setColumnWidth(Value, std::max(130, static_cast<QAbstractItemView*>(tree_)->sizeHintForColumn(Value)));
    });
    choice_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
    connect(choice_, &QComboBox::activated, this, [this] { setLists(lists(), choice_->currentData().toString()); });
    setLists({});
    hintWhenEmpty(tree_, tr("Type a name above, or right-click a variable in an editor and choose Watch."));

    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(tools);
    layout->addWidget(tree_);

    session.subscribe(this, [this] {
        QStringList wanted;
        for (QTreeWidgetItem* item = tree_->topLevelItem(0); item; item = tree_->itemBelow(item))
            wanted << nameOf(item);
        return wanted;
    });
    connect(&session, &Session::updated, this, &WatchView::refresh);
}

void WatchView::add(const QString& name) {
    if (!name.isEmpty() && !names().contains(name, Qt::CaseInsensitive)) tree_->addTopLevelItem(makeItem(name, name));
}

WatchView::Lists WatchView::lists() const {
    Lists all = others_;
    all[shown_] = names();
    return all;
}

void WatchView::setLists(Lists lists, const QString& shown) {
    others_ = std::move(lists);
    others_.insert({}, others_.value({}));
    shown_ = others_.contains(shown) ? shown : QString();
    choice_->clear();
    for (const QString& name : others_.keys()) {
        choice_->addItem(name.isEmpty() ? tr("Main list") : name, name);
        if (name == shown_) choice_->setCurrentIndex(choice_->count() - 1);
    }
    tree_->clear();
    for (const QString& name : others_.take(shown_)) add(name);
}

QStringList WatchView::names() const {
    QStringList all;
    for (int i = 0; i < tree_->topLevelItemCount(); ++i) all << nameOf(tree_->topLevelItem(i));
    return all;
}

QTreeWidgetItem* WatchView::makeItem(const QString& label, const QString& name) const {
    auto* item = new QTreeWidgetItem({label});
    item->setData(Name, Qt::UserRole, name);
    item->setFlags(item->flags() | Qt::ItemIsEditable);
    describe(item);
    return item;
}

void WatchView::describe(QTreeWidgetItem* item) const {
    qDeleteAll(item->takeChildren());
    item->setExpanded(false);
    item->setChildIndicatorPolicy(QTreeWidgetItem::DontShowIndicatorWhenChildless);
    if (!symbols_) return item->setText(Type, {});
    try {
        const auto place = fixedPlaceOf(*symbols_, nameOf(item));
        if (!place) return item->setText(Type, tr("Indirect, read only"));
        const symbols::Type& type = *place->type;
        item->setText(Type, QString::fromStdString(type.name));
        item->setData(Value, Qt::UserRole, type.kind == symbols::Kind::Scalar ? type.size : 0);
        if (type.kind >= symbols::Kind::Array) item->setChildIndicatorPolicy(QTreeWidgetItem::ShowIndicator);
    } catch (const std::runtime_error& error) {
        item->setText(Type, translated(messageOf(error)));
    }
}

void WatchView::expand(QTreeWidgetItem* item) {
    if (item->childCount() > 0 || item->childIndicatorPolicy() != QTreeWidgetItem::ShowIndicator) return;
    for (const QString& part : stepsInto(*fixedPlaceOf(*symbols_, nameOf(item)).value().type)) {
        item->addChild(makeItem(part.startsWith('.') ? part.mid(1) : part, nameOf(item) + part));
    }
}

void WatchView::offerNames() {
    QStringList offered;
    for (const symbols::Core& core : symbols_->cores) {
        for (const symbols::Variable& variable : core.variables) {
            const QString name = QString::fromStdString(core.name + "." + variable.name);
            offered << name;
            for (const symbols::Variable& member : core.types[variable.type].members)
                offered << name + "." + member.name.c_str();
        }
    }
    static_cast<QStringListModel*>(entry_->completer()->model())->setStringList(offered);
}

void WatchView::refresh() {
    if (symbols_ != session_.symbols()) {
        symbols_ = session_.symbols();
        for (int i = 0; i < tree_->topLevelItemCount(); ++i) describe(tree_->topLevelItem(i));
        if (symbols_) offerNames();
    }
    QFont font = Theme::codeFont();
    font.setStrikeOut(session_.state() == Session::State::Lost);
    for (QTreeWidgetItem* item = tree_->topLevelItem(0); item; item = tree_->itemBelow(item)) {
        const Session::Value value = session_.value(nameOf(item));
        item->setText(Value,
                      inRadix(value.text, radix_->currentData().toInt(), item->data(Value, Qt::UserRole).toInt()));
        font.setBold(value.text == "TRUE");
        item->setFont(Value, font);
        item->setForeground(Value, Theme::color(value.forced ? Theme::Role::Forced : Theme::Role::Text));
        if (value.forced == item->icon(Value).isNull())
            item->setIcon(Value, value.forced ? icon(Icon::Force, Theme::Role::Forced) : QIcon());
    }
}

void WatchView::setPrepared(bool forced) {
    // Taking the focus ends an edit that is still open.
    tree_->setFocus();
    constexpr qsizetype kMostListed = 12;
    QMap<QString, QString> literals;
    QStringList lines;
    // One in a part that is folded away would be written unseen.
    for (QTreeWidgetItem* item = tree_->topLevelItem(0); item; item = tree_->itemBelow(item)) {
        if (item->text(Prepared).isEmpty()) continue;
        literals[nameOf(item)] = item->text(Prepared);
        lines << nameOf(item) + " := " + item->text(Prepared);
    }
    if (literals.isEmpty()) return tree_->currentItem() ? tree_->editItem(tree_->currentItem(), Prepared) : void();
    const QString listed = lines.mid(0, kMostListed).join('\n') +
                           (lines.size() > kMostListed ? "\n" + tr("and %1 more").arg(lines.size() - kMostListed) : "");
    const QString question =
        forced ? tr("Force on %1?\n%2\nThe program cannot change a forced value until it is released.")
               : tr("Write to %1?\n%2");
    confirm(this, forced ? tr("Force") : tr("Write"), question.arg(session_.target().name.c_str(), listed),
            [this, forced, literals] {
                session_.assign(literals, forced);
                for (QTreeWidgetItemIterator item(tree_); *item; ++item) {
                    if (literals.contains(nameOf(*item))) (*item)->setText(Prepared, {});
                }
            });
}

}  // namespace bumpless
