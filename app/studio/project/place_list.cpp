#include "app/studio/project/place_list.h"

#include <QHeaderView>
#include <QStyledItemDelegate>

#include "app/studio/project/places.h"
#include "resources/theme/icons.h"
#include "resources/translations/translated.h"

namespace bumpless {
namespace {

/// A tree does not tell its delegate how wide a column is when it asks for a row's height.
class WrappedText : public QStyledItemDelegate {
public:
    explicit WrappedText(QTreeView* tree) : QStyledItemDelegate(tree), tree_(tree) {}

    QSize sizeHint(const QStyleOptionViewItem& option, const QModelIndex& index) const override {
        QStyleOptionViewItem narrowed = option;
        narrowed.rect = {
            0, 0, std::max(120, tree_->columnWidth(0) - (index.parent().isValid() ? tree_->indentation() : 0)), 1};
        return QStyledItemDelegate::sizeHint(narrowed, index);
    }

private:
    QTreeView* tree_;
};

}  // namespace

PlaceList::PlaceList(Workspace& workspace) : workspace_(workspace) {
    setIndentation(14);
    makeSortable(this);
    connect(this, &QTreeWidget::itemActivated, this, [this](const QTreeWidgetItem* row) {
        // The text may have been deleted since.
        const std::optional<Span> place = placeOf(row);
        const auto size = std::uint32_t(place ? workspace_.files()[place->file].text.size() : 0);
        if (size > 0) Q_EMIT placeChosen({place->file, std::min(place->begin, size), std::min(place->end, size)});
    });
    connect(&workspace, &Workspace::edited, this, [this](const rewrite::Edit& edit) {
        for (Span& place : places_) followEdit(place, edit.span, std::uint32_t(edit.text.size()));
    });
}

void PlaceList::wrapFirstColumn() {
    setRootIsDecorated(false);
    setWordWrap(true);
    setItemDelegateForColumn(0, new WrappedText(this));
    connect(header(), &QHeaderView::sectionResized, this, [this] { scheduleDelayedItemsLayout(); });
    header()->setStretchLastSection(false);
    header()->setResizeContentsPrecision(40);
    header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    header()->setSectionResizeMode(0, QHeaderView::Stretch);
}

QTreeWidgetItem* PlaceList::addRow(QTreeWidgetItem* parent, const QStringList& cells, std::optional<Span> place) {
    auto* row = new SortedItem(cells);
    (parent ? parent : invisibleRootItem())->addChild(row);
    if (place) places_[row] = *place;
    return row;
}

void PlaceList::addProblem(const Diagnostic& problem, PositionFinder& finder) {
    const auto add = [&](QTreeWidgetItem* parent, const Message& text, std::string_view code, Span span) {
        const QStringList cells{translated(text), std::string(code).c_str()};
        if (span.file >= workspace_.files().size()) return addRow(parent, cells);
        const SourceFile& file = workspace_.files()[span.file];
        const QString place =
            describePlace(file, hasExtension(file.path, ".xml") ? &workspace_.tree(span.file) : nullptr, span,
                          finder.at(span.file, span.begin).line);
        return addRow(parent, cells + QStringList{place}, span);
    };
    QTreeWidgetItem* row = add(nullptr, problem.withHelp(), codeName(problem.code), problem.span);
    row->setIcon(0, problem.severity == Severity::Error ? icon(Icon::Error, Theme::Role::Fault)
                                                        : icon(Icon::Warning, Theme::Role::Warning));
    if (!problem.related) return;
    add(row, problem.related->label, "", problem.related->span);
    row->setExpanded(true);
}

void PlaceList::removeRows() {
    clear();
    places_.clear();
}

std::optional<Span> PlaceList::placeOf(const QTreeWidgetItem* row) const {
    return places_.contains(row) ? std::optional(places_[row]) : std::nullopt;
}

}  // namespace bumpless
