#include "app/studio/project/library_view.h"

#include <QLineEdit>
#include <QMimeData>
#include <QSplitter>
#include <QTextBrowser>
#include <QTreeWidget>
#include <QVBoxLayout>

#include "editors/document/workspace.h"
#include "resources/theme/icons.h"
#include "resources/translations/translated.h"

namespace bumpless {
namespace {

/// An entry is dragged as its name, which text and diagrams both take.
class NameTree : public QTreeWidget {
protected:
    QMimeData* mimeData(const QList<QTreeWidgetItem*>& items) const override {
        auto* dragged = new QMimeData;
        dragged->setText(items.front()->text(0));
        return dragged;
    }
};

QString groupTitle(const std::string& group) {
    const QHash<QString, QString> titles{{"This project", LibraryView::tr("This project")},
                                         {"Arithmetic", LibraryView::tr("Arithmetic")},
                                         {"Bcd", LibraryView::tr("BCD")},
                                         {"Calendar", LibraryView::tr("Calendar")},
                                         {"Comparison", LibraryView::tr("Comparison")},
                                         {"Conversion", LibraryView::tr("Conversion")},
                                         {"Counters", LibraryView::tr("Counters")},
                                         {"Edges", LibraryView::tr("Edges")},
                                         {"Logic", LibraryView::tr("Logic")},
                                         {"Process", LibraryView::tr("Process")},
                                         {"Selection", LibraryView::tr("Selection")},
                                         {"Strings", LibraryView::tr("Strings")},
                                         {"System", LibraryView::tr("System")},
                                         {"Timers", LibraryView::tr("Timers")}};
    return titles.value(group.c_str(), group.c_str());
}

QString html(const std::string& text) { return QString::fromStdString(text).toHtmlEscaped(); }

QString section(const QString& heading, std::span<const assist::Parameter> parameters) {
    if (parameters.empty()) return {};
    const QString grey = Theme::color(Theme::Role::Secondary).name();
    QString page = "<p style='margin-bottom:2px'><b>" + heading + "</b></p>";
    for (const assist::Parameter& parameter : parameters)
        page += QString("<p style='margin:2px 0'><tt>%1</tt> <span style='color:%2'>%3</span></p>")
                    .arg(html(parameter.text()), grey,
                         (parameter.inOut ? LibraryView::tr("In-out. ") : "") +
                             translated(parameter.comment).toHtmlEscaped());
    return page;
}

}  // namespace

LibraryView::LibraryView(Workspace& workspace)
    : workspace_(workspace), sought_(new QLineEdit), tree_(new NameTree), page_(new QTextBrowser) {
    sought_->setPlaceholderText(tr("Filter"));
    sought_->setClearButtonEnabled(true);
    tree_->setHeaderHidden(true);
    tree_->setIndentation(14);
    tree_->setDragDropMode(QAbstractItemView::DragOnly);
    page_->setFrameShape(QFrame::NoFrame);
    page_->setPlaceholderText(tr("Choose a block to read about it. Drag it into a diagram to use it."));
    auto* split = new QSplitter(Qt::Vertical);
    split->addWidget(tree_);
    split->addWidget(page_);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(sought_);
    layout->addWidget(split);
    connect(sought_, &QLineEdit::textChanged, this, &LibraryView::filter);
    connect(tree_, &QTreeWidget::currentItemChanged, this, &LibraryView::describe);
    connect(&Theme::instance(), &Theme::changed, this, &LibraryView::describe);
    connect(tree_, &QTreeWidget::itemActivated, this, [this](const QTreeWidgetItem* item) {
        if (item->parent()) Q_EMIT chosen(item->text(0));
    });
    connect(&workspace, &Workspace::analysed, this, [this] { list(*workspace_.analysis()); });
}

void LibraryView::list(const Analysis& analysis) {
    const std::vector<assist::Signature> all = assist::allSignatures(analysis);
    QStringList names;
    for (const assist::Signature& entry : all) names << entry.name.c_str();
    if (std::exchange(listed_, names) == names) return describe();
    tree_->clear();
    QHash<QString, QTreeWidgetItem*> groups;
    for (const assist::Signature& entry : all) {
        QTreeWidgetItem*& group = groups[entry.group.c_str()];
        if (!group) (group = new QTreeWidgetItem(tree_, {groupTitle(entry.group)}))->setFlags(Qt::ItemIsEnabled);
        auto* item = new QTreeWidgetItem(group, {entry.name.c_str()});
        item->setIcon(0, icon(std::array{Icon::Function, Icon::FunctionBlock, Icon::Program}[int(entry.kind)],
                              Theme::Role::Secondary));
        item->setData(0, Qt::UserRole, (entry.name + " ").c_str() + translated(entry.comment));
    }
    filter();
}

void LibraryView::filter() {
    for (int i = 0; i < tree_->topLevelItemCount(); ++i) {
        QTreeWidgetItem* group = tree_->topLevelItem(i);
        bool any = false;
        for (int j = 0; j < group->childCount(); ++j) {
            const bool shown =
                group->child(j)->data(0, Qt::UserRole).toString().contains(sought_->text(), Qt::CaseInsensitive);
            group->child(j)->setHidden(!shown);
            any = any || shown;
        }
        group->setHidden(!any);
        group->setExpanded(!sought_->text().isEmpty());
    }
}

void LibraryView::showEntry(const QString& name) {
    sought_->clear();
    const auto found = tree_->findItems(name, Qt::MatchFixedString | Qt::MatchRecursive);
    // A conversion such as INT_TO_REAL is listed as TO_REAL.
    if (found.isEmpty() && name.contains("_TO_", Qt::CaseInsensitive))
        return showEntry(name.mid(name.indexOf("_TO_", 0, Qt::CaseInsensitive) + 1));
    tree_->setCurrentItem(found.value(0));
}

void LibraryView::describe() {
    const QTreeWidgetItem* item = tree_->currentItem();
    const auto entry = item && item->parent()
                           ? assist::findSignature(workspace_.lastAnalysis()->model, item->text(0).toStdString())
                           : std::nullopt;
    if (!entry) return page_->clear();
    page_->setHtml("<h3>" + html(entry->name) + "</h3><p>" + translated(entry->comment).left(2000).toHtmlEscaped() +
                   "</p>" +
                   section(entry->extensible ? tr("Inputs, of which there can be more") : tr("Inputs"), entry->inputs) +
                   section(tr("Outputs"), entry->outputs));
}

}  // namespace bumpless
