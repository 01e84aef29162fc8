#include "app/studio/shell/search_box.h"

#include <QAbstractItemView>
#include <QAction>
#include <QCompleter>
#include <QStandardItemModel>

#include "app/studio/project/editor_tabs.h"
#include "app/studio/shell/shell.h"
#include "editors/document/workspace.h"

namespace bumpless {

SearchBox::SearchBox(Shell& shell) : shell_(shell), shown_(new QStandardItemModel(this)) {
    setPlaceholderText(tr("Search POUs, variables and commands (Ctrl+K)"));
    addAction(icon(Icon::Find, Theme::Role::Secondary), LeadingPosition);
    auto* list = new QCompleter(shown_, this);
    list->setWidget(this);
    list->setCompletionMode(QCompleter::UnfilteredPopupCompletion);
    list->setMaxVisibleItems(14);
    connect(this, &QLineEdit::textEdited, this, [this, list] {
        search();
        shown_->rowCount() == 0 ? list->popup()->hide() : list->complete();
        list->popup()->setCurrentIndex(list->completionModel()->index(0, 0));
    });
    connect(this, &QLineEdit::returnPressed, this, [this, list] {
        const int row = std::max(list->popup()->currentIndex().row(), 0);
        list->popup()->hide();
        open(row);
    });
    connect(list, qOverload<const QModelIndex&>(&QCompleter::activated), this,
            [this](const QModelIndex& hit) { open(hit.row()); });
}

QSize SearchBox::sizeHint() const {
    return {fontMetrics().horizontalAdvance(placeholderText()) + 44, QLineEdit::sizeHint().height()};
}

void SearchBox::search() {
    constexpr std::size_t kMostShown = 100;
    const QString sought = text().trimmed();
    hits_.clear();
    shown_->clear();
    if (sought.isEmpty()) return;
    findInProject(sought);
    findCommands(sought);
    std::ranges::stable_sort(hits_, {}, [&](const Hit& hit) {
        return hit.name.compare(sought, Qt::CaseInsensitive) == 0 ? 0
               : hit.name.startsWith(sought, Qt::CaseInsensitive) ? 1
                                                                  : 2;
    });
    hits_.resize(std::min(hits_.size(), kMostShown));
    for (const Hit& hit : hits_)
        shown_->appendRow(new QStandardItem(icon(hit.symbol, Theme::Role::Secondary), hit.name + "  ·  " + hit.detail));
    if (!hits_.empty()) return;
    shown_->appendRow(new QStandardItem(tr("Nothing has that in its name")));
    shown_->item(0)->setEnabled(false);
}

void SearchBox::findInProject(const QString& sought) {
    const auto analysis = shell_.workspace() ? shell_.workspace()->lastAnalysis() : nullptr;
    if (!analysis) return;
    const auto consider = [&](const std::string& name, Span span, Icon symbol, const std::string& detail) {
        if (span.file < analysis->projectFileCount && !name.starts_with("__") &&
            QString::fromStdString(name).contains(sought, Qt::CaseInsensitive))
            hits_.push_back({name.c_str(), detail.c_str(), symbol, [this, span] { shell_.tabs()->showPlace(span); }});
    };
    for (const sem::Pou* pou : analysis->model.pous)
        consider(pou->name, pou->span, std::array{Icon::Function, Icon::FunctionBlock, Icon::Program}[int(pou->kind)],
                 QStringList{tr("function"), tr("function block"), tr("program")}[int(pou->kind)].toStdString());
    for (const sem::NamedType& type : analysis->model.types)
        consider(type.name, type.span, Icon::Type, tr("type").toStdString());
    for (const sem::Variable* global : analysis->model.globals)
        consider(global->name, global->span, Icon::Variables,
                 tr("%1, global").arg(global->type->name.c_str()).toStdString());
    for (const sem::Pou* pou : analysis->model.pous)
        for (const sem::Variable* variable : pou->variables)
            if (variable != pou->result)
                consider(variable->name, variable->span, Icon::Variables, variable->type->name + ", " + pou->name);
}

void SearchBox::findCommands(const QString& sought) {
    for (QAction* action : shell_.commands()) {
        const QString name = action->text().remove('&');
        const QString key = action->shortcut().toString(QKeySequence::NativeText);
        if (action->isEnabled() && name.contains(sought, Qt::CaseInsensitive))
            hits_.push_back({name, key.isEmpty() ? tr("command") : key, Icon::Start, [action] { action->trigger(); }});
    }
}

void SearchBox::open(int row) {
    const std::vector<Hit> hits = std::exchange(hits_, {});
    if (row >= std::ssize(hits)) return;
    clear();
    clearFocus();
    hits[row].open();
}

}  // namespace bumpless
