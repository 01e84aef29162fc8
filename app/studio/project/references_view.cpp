#include "app/studio/project/references_view.h"

#include <QHeaderView>

#include "app/studio/project/places.h"
#include "resources/theme/icons.h"
#include "resources/translations/translated.h"

namespace bumpless {

ReferencesView::ReferencesView(Workspace& workspace) : PlaceList(workspace) {
    setHeaderLabels({tr("Use"), tr("Place"), tr("Text")});
    setUniformRowHeights(true);
    header()->setResizeContentsPrecision(40);
    header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    QTreeWidgetItem* hint = addRow(nullptr, {tr("Put the caret on a name, or select a box, and press Shift+F12.")});
    hint->setDisabled(true);
    hint->setFirstColumnSpanned(true);
}

void ReferencesView::list(const Analysis& analysis, const assist::Symbol& symbol) {
    removeRows();
    QMap<QString, QTreeWidgetItem*> groups;
    const auto add = [&](const QString& heading, const QString& use, Span span) {
        if (span.file >= analysis.projectFileCount) return;
        QTreeWidgetItem*& group = groups[heading];
        if (!group) (group = addRow(nullptr, {heading}))->setFirstColumnSpanned(true);
        QTreeWidgetItem* item = addRow(group, {use, describePlace(analysis, span), textAt(analysis, span)}, span);
        item->setFont(2, Theme::codeFont());
        QFont weight = font();
        weight.setBold(use == tr("Write"));
        item->setFont(0, weight);
    };
    for (const Span declaration : symbol.declarations) add(translated(symbol.summary), tr("Declared"), declaration);
    for (const assist::Use& use : assist::usesOf(analysis.model, symbol)) {
        const QString kind = QStringList{tr("Read"), tr("Write"), tr("Named")}[int(use.useKind)];
        for (const std::string& core : use.cores) add(core.c_str(), kind, use.span);
        if (use.cores.empty())
            add(use.pou.empty() ? tr("Declarations and configuration") : tr("Not run by any core"), kind, use.span);
    }
    expandAll();
}

}  // namespace bumpless
