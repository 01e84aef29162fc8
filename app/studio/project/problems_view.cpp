#include "app/studio/project/problems_view.h"

#include <QHeaderView>

#include "app/studio/project/places.h"
#include "resources/theme/icons.h"
#include "resources/translations/translated.h"

namespace bumpless {

ProblemsView::ProblemsView(Workspace& workspace) {
    setHeaderLabels({tr("Problem"), tr("Code"), tr("Place")});
    setRootIsDecorated(false);
    header()->setStretchLastSection(false);
    header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    header()->setSectionResizeMode(0, QHeaderView::Stretch);
    connect(&workspace, &Workspace::problemsFound, this, [this, &workspace] { list(workspace); });
    connect(this, &QTreeWidget::itemActivated, this, [this](QTreeWidgetItem* item) {
        if (places_.contains(item)) Q_EMIT placeChosen(places_[item]);
    });
}

void ProblemsView::list(Workspace& workspace) {
    clear();
    places_.clear();
    PositionFinder finder(workspace.files());
    const auto addRow = [&](QTreeWidgetItem* parent, const QString& message, std::string_view code, Span span) {
        auto* item = new QTreeWidgetItem(parent, {message, std::string(code).c_str()});
        item->setToolTip(0, "<p>" + item->text(0).toHtmlEscaped() + "</p>");
        if (span.file >= workspace.files().size()) return item;
        const SourceFile& file = workspace.files()[span.file];
        item->setText(2, describePlace(file, hasExtension(file.path, ".xml") ? &workspace.tree(span.file) : nullptr,
                                       span, finder.at(span.file, span.begin).line));
        places_[item] = span;
        return item;
    };
    for (const Diagnostic& problem : *workspace.problems()) {
        QTreeWidgetItem* item =
            addRow(invisibleRootItem(), translated(problem.withHelp()), codeName(problem.code), problem.span);
        item->setIcon(0, problem.severity == Severity::Error ? icon(Icon::Error, Theme::Role::Fault)
                                                             : icon(Icon::Warning, Theme::Role::Warning));
        if (problem.related) addRow(item, translated(problem.related->label), "", problem.related->span);
    }
    if (places_.isEmpty())
        (new QTreeWidgetItem(this, {tr("No problems. The project is checked as you type.")}))->setDisabled(true);
    expandAll();
}

}  // namespace bumpless
