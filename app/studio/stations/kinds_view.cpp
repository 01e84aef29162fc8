#include "app/studio/stations/kinds_view.h"

#include <QHeaderView>
#include <QTreeWidget>
#include <QVBoxLayout>

#include "app/studio/stations/target_kinds.h"
#include "app/studio/stations/targets.h"
#include "monitor/views/notice.h"

namespace bumpless {
namespace {

using station::kKinds;

int columnOf(station::Kind kind) { return int(kind) + 1; }

QTreeWidgetItem* addRow(QTreeWidget* table, const QString& name) {
    auto* row = new QTreeWidgetItem(table, {name});
    for (const auto& info : kKinds) row->setTextAlignment(columnOf(info.kind), Qt::AlignCenter);
    row->setSizeHint(0, {table->fontMetrics().horizontalAdvance(name) + 20, table->fontMetrics().height() + 6});
    return row;
}

void showReadiness(const Targets& targets, QTreeWidgetItem* row, Notice* remedies) {
    QMap<QString, QStringList> lacking;
    for (const auto& info : kKinds) {
        const std::optional<QString>& lack = targets.missing(info.kind);
        if (!lack) continue;
        row->setText(columnOf(info.kind), lack->isEmpty() ? Targets::tr("Ready") : Targets::tr("Not installed"));
        if (!lack->isEmpty()) lacking[*lack] << titleOf(info.kind);
    }
    QStringList lines;
    for (const auto& [lack, kinds] : lacking.asKeyValueRange()) lines << kinds.join(", ") + ": " + lack;
    remedies->tell(lines.join('\n'));
}

}  // namespace

QWidget* makeKindsView(Targets& targets) {
    auto* table = new QTreeWidget;
    table->setObjectName("kinds");
    table->setRootIsDecorated(false);
    table->setAlternatingRowColors(true);
    table->setSelectionMode(QAbstractItemView::NoSelection);
    table->headerItem()->setText(0, {});
    for (const auto& info : kKinds) {
        table->headerItem()->setText(columnOf(info.kind), titleOf(info.kind));
        table->headerItem()->setToolTip(columnOf(info.kind), summaryOf(info.kind));
    }
    table->header()->setDefaultAlignment(Qt::AlignCenter);
    table->header()->setSectionResizeMode(QHeaderView::Stretch);
    table->header()->setSectionResizeMode(0, QHeaderView::ResizeToContents);
    QTreeWidgetItem* readiness = addRow(table, Targets::tr("On this computer"));
    for (const auto& [name, kinds] : abilities()) {
        QTreeWidgetItem* row = addRow(table, name);
        for (const auto& info : kKinds) row->setText(columnOf(info.kind), kinds.contains(info.kind) ? "✓" : "–");
    }

    auto* remedies = new Notice(Theme::Role::Warning);
    remedies->setObjectName("remedies");
    remedies->setTextInteractionFlags(Qt::TextSelectableByMouse);
    remedies->setContentsMargins(10, 8, 10, 8);
    auto* view = new QWidget;
    auto* layout = new QVBoxLayout(view);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(table, 1);
    layout->addWidget(remedies);
    const auto refresh = [&targets, readiness, remedies] { showReadiness(targets, readiness, remedies); };
    QObject::connect(&targets, &Targets::changed, view, refresh);
    refresh();
    return view;
}

}  // namespace bumpless
