#include "resources/theme/tables.h"

#include <QApplication>
#include <QCollator>
#include <QHeaderView>
#include <QLineEdit>
#include <QTableView>
#include <QTimer>
#include <cmath>

#include "resources/theme/hint.h"

namespace bumpless {
namespace {

QLineEdit* newFilterField(QWidget* parent) {
    constexpr int kLongestFilter = 200;
    auto* field = new QLineEdit(parent);
    field->setObjectName("filter");
    field->setPlaceholderText(SiftedRows::tr("Filter"));
    field->setClearButtonEnabled(true);
    field->setMaxLength(kLongestFilter);
    field->setMaximumWidth(220);
    return field;
}

bool hasAll(const QStringList& words, int columns, const std::function<QString(int)>& textAt) {
    return std::ranges::all_of(words, [&](const QString& word) {
        for (int column = 0; column < columns; ++column)
            if (textAt(column).contains(word, Qt::CaseInsensitive)) return true;
        return false;
    });
}

class WidthSharing : public QObject {
public:
    explicit WidthSharing(QTableView* view) : QObject(view), view_(view), header_(view->horizontalHeader()) {
        header_->setSectionResizeMode(QHeaderView::Interactive);
        header_->setStretchLastSection(true);
        header_->setDefaultAlignment(Qt::AlignLeft | Qt::AlignVCenter);
        // Measuring every row would hold up a large table.
        header_->setResizeContentsPrecision(40);
        view->setHorizontalScrollMode(QAbstractItemView::ScrollPerPixel);
        view->setWordWrap(false);
        header_->setHighlightSections(false);
        view->viewport()->installEventFilter(this);
        soon_.setSingleShot(true);
        const auto later = [this] { soon_.start(0); };
        connect(&soon_, &QTimer::timeout, this, &WidthSharing::share);
        connect(view->model(), &QAbstractItemModel::modelReset, this, later);
        connect(view->model(), &QAbstractItemModel::dataChanged, this, later);
        connect(view->model(), &QAbstractItemModel::rowsInserted, this, later);
        connect(header_, &QHeaderView::sortIndicatorChanged, this, later);
        connect(header_, &QHeaderView::sectionResized, this, [=, this](int, int before, int after) {
            if (before == 0 || after == 0) later();  // shown or hidden
            dragged_ = dragged_ || (header_->underMouse() && header_->cursor().shape() == Qt::SplitHCursor &&
                                    QApplication::mouseButtons() != Qt::NoButton);
        });
    }

private:
    bool eventFilter(QObject*, QEvent* event) override {
        if (event->type() == QEvent::Resize || event->type() == QEvent::Show) soon_.start(0);
        return false;
    }

    /// The header's own measure keeps room for an arrow in every column.
    int headingWidth(int column) const {
        constexpr int kMargins = 16, kArrow = 16;
        const QString text = view_->model()->headerData(column, Qt::Horizontal).toString();
        return header_->fontMetrics().horizontalAdvance(text) + kMargins +
               (header_->sortIndicatorSection() == column ? kArrow : 0);
    }

    void share() {
        constexpr int kNeverCut = 130, kPadding = 10;
        if (dragged_ || !view_->isVisible()) return;
        struct Column {
            int index, least, wanted;
        };
        std::vector<Column> columns;
        int least = 0, wanted = 0;
        for (int index = 0; index < header_->count(); ++index) {
            if (header_->isSectionHidden(index)) continue;
            const int heading = headingWidth(index),
                      text = static_cast<QAbstractItemView*>(view_)->sizeHintForColumn(index) + kPadding;
            const Column& column = columns.emplace_back(
                Column{index, std::max(heading, std::min(text, kNeverCut)), std::max(heading, text)});
            least += column.least;
            wanted += column.wanted;
        }
        const int room = view_->viewport()->width();
        for (const Column& column : columns) {
            const qint64 width = wanted <= room  ? qint64(column.wanted) * room / wanted
                                 : least >= room ? column.least
                                                 : column.least + qint64(column.wanted - column.least) *
                                                                      (room - least) / (wanted - least);
            header_->resizeSection(column.index, int(width));
        }
    }

    QTableView* view_;
    QHeaderView* header_;
    QTimer soon_;
    bool dragged_ = false;
};

}  // namespace

int naturalOrder(const QString& left, const QString& right) {
    static const QCollator kCollator = [] {
        QCollator collator(QLocale::English);  // the C locale knows no numbers
        collator.setNumericMode(true);
        collator.setCaseSensitivity(Qt::CaseInsensitive);
        return collator;
    }();
    if (left == right) return 0;
    bool leftIsNumber = false, rightIsNumber = false;
    const double a = left.toDouble(&leftIsNumber), b = right.toDouble(&rightIsNumber);
    // Names such as `nan` and `inf` are no numbers here.
    leftIsNumber = leftIsNumber && std::isfinite(a);
    rightIsNumber = rightIsNumber && std::isfinite(b);
    if (leftIsNumber && rightIsNumber) return int(a > b) - int(a < b);
    return leftIsNumber != rightIsNumber ? int(rightIsNumber) - int(leftIsNumber) : kCollator.compare(left, right);
}

SiftedRows::SiftedRows(QAbstractItemModel* source, QTableView* view, int liveColumn)
    : QSortFilterProxyModel(view), view_(view), field_(newFilterField(view)), liveColumn_(liveColumn) {
    setSourceModel(source);
    view->setModel(this);
    view->horizontalHeader()->setSortIndicator(-1, Qt::AscendingOrder);
    view->horizontalHeader()->setSortIndicatorClearable(true);
    view->setSortingEnabled(true);
    connect(field_, &QLineEdit::textChanged, this, [this](const QString& text) {
        words_ = text.split(' ', Qt::SkipEmptyParts);
        // Taking rows out one run at a time costs far more.
        const QPersistentModelIndex current = mapToSource(view_->currentIndex());
        invalidate();
        view_->setCurrentIndex(mapFromSource(current));
    });
    connect(field_, &QLineEdit::returnPressed, view, qOverload<>(&QWidget::setFocus));
}

void SiftedRows::setHint(const QString& text) {
    hintWhenEmpty(view_, text);
    connect(field_, &QLineEdit::textChanged, this, [this, text] {
        hintWhenEmpty(view_, words_.isEmpty() ? text : tr("No row has all the words of the filter."));
    });
}

void SiftedRows::reveal(const QModelIndex& cell) {
    if (!cell.isValid()) return;
    if (!mapFromSource(cell).isValid()) field_->clear();
    view_->setCurrentIndex(mapFromSource(cell));
    view_->scrollTo(view_->currentIndex());
}

bool SiftedRows::filterAcceptsRow(int row, const QModelIndex&) const {
    return hasAll(words_, sourceModel()->columnCount(), [&](int column) {
        return column == liveColumn_ ? QString() : sourceModel()->index(row, column).data().toString();
    });
}

bool SiftedRows::lessThan(const QModelIndex& left, const QModelIndex& right) const {
    if (left.column() == liveColumn_) return false;
    const int order = naturalOrder(left.data().toString(), right.data().toString());
    return order != 0 ? order < 0 : left.data(Qt::CheckStateRole).toInt() < right.data(Qt::CheckStateRole).toInt();
}

bool SortedItem::operator<(const QTreeWidgetItem& other) const {
    const int column = treeWidget()->sortColumn();
    return naturalOrder(text(column), other.text(column)) < 0;
}

void makeSortable(QTreeWidget* list) {
    list->header()->setSortIndicator(-1, Qt::AscendingOrder);
    list->setSortingEnabled(true);
}

QLineEdit* filterFieldOf(QTreeWidget* list) {
    QLineEdit* field = newFilterField(nullptr);
    auto* soon = new QTimer(field);
    soon->setSingleShot(true);
    QObject::connect(soon, &QTimer::timeout, list, [list, field] {
        const QStringList words = field->text().split(' ', Qt::SkipEmptyParts);
        for (int row = 0; row < list->topLevelItemCount(); ++row) {
            QTreeWidgetItem* item = list->topLevelItem(row);
            item->setHidden(!hasAll(words, list->columnCount(), [item](int column) { return item->text(column); }));
        }
    });
    QObject::connect(field, &QLineEdit::textChanged, soon, [soon] { soon->start(0); });
    QObject::connect(list->model(), &QAbstractItemModel::rowsInserted, soon, [soon] { soon->start(0); });
    return field;
}

void shareWidth(QTableView* view) { new WidthSharing(view); }

}  // namespace bumpless
