#include "monitor/views/status/change_dialog.h"

#include <QDialogButtonBox>
#include <QHeaderView>
#include <QLabel>
#include <QPushButton>
#include <QTreeWidget>
#include <QVBoxLayout>

#include "monitor/views/status/status_text.h"
#include "resources/translations/translated.h"

namespace bumpless {
namespace {

using change::Fate;
using Role = Theme::Role;

QTreeWidget* listOf(const change::Change& planned) {
    auto* tree = new QTreeWidget;
    tree->setHeaderLabels({ChangeDialog::tr("Variable"), ChangeDialog::tr("Type"), ChangeDialog::tr("Why")});
    tree->setUniformRowHeights(true);
    tree->setSelectionMode(QAbstractItemView::NoSelection);
    const std::pair<Fate, QString> groups[]{{Fate::Reset, ChangeDialog::tr("Reset to the initial value (%1)")},
                                            {Fate::Removed, ChangeDialog::tr("Removed (%1)")},
                                            {Fate::Added, ChangeDialog::tr("Added, with the initial value (%1)")},
                                            {Fate::Kept, ChangeDialog::tr("Kept, with the running value (%1)")}};
    for (const auto& [fate, title] : groups) {
        if (planned.count(fate) == 0) continue;
        auto* group = new QTreeWidgetItem(tree, {title.arg(planned.count(fate))});
        QFont bold = tree->font();
        bold.setBold(true);
        group->setFont(0, bold);
        group->setFirstColumnSpanned(true);
        if (fate == Fate::Reset || fate == Fate::Removed) group->setForeground(0, Theme::color(Role::Warning));
        for (const change::Entry& entry : planned.entries) {
            if (entry.fate != fate) continue;
            new QTreeWidgetItem(group, {entry.name.c_str(), entry.type.c_str(), translated(entry.detail)});
        }
        group->setExpanded(true);
    }
    tree->setColumnHidden(2, std::ranges::all_of(planned.entries, &Message::empty, &change::Entry::detail));
    tree->setStyleSheet("QTreeView::item { padding: 2px 16px 2px 0 }");
    tree->setFocusPolicy(Qt::TabFocus);
    tree->header()->setMinimumSectionSize(120);
    tree->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    return tree;
}

}  // namespace

ChangeDialog::ChangeDialog(QWidget* parent, const QString& act, const QString& station, const client::Preview& preview)
    : QDialog(parent) {
    setAttribute(Qt::WA_DeleteOnClose);
    setWindowTitle(act);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(18, 16, 18, 14);
    column->setSpacing(10);
    const auto say = [&](Role role, const QString& text) {
        auto* label = new QLabel(tinted(role, text));
        label->setTextFormat(Qt::RichText);
        label->setWordWrap(true);
        column->addWidget(label);
    };
    const change::Change& planned = preview.change;
    auto* buttons = new QDialogButtonBox(planned.identical ? QDialogButtonBox::Close : QDialogButtonBox::Cancel);
    if (planned.identical) {
        say(Role::Text, tr("%1 runs this application already.").arg(station));
        setMinimumWidth(380);
    } else {
        say(Role::Text,
            tr("The application of %1 is replaced between two scans. Control is not interrupted.").arg(station));
        if (!planned.entries.empty()) column->addWidget(listOf(planned), 1);
        for (const Message& note : planned.notes) say(Role::Warning, translated(note) + ".");
        QString obstacle = translated(preview.obstacle);
        if (!obstacle.isEmpty()) say(Role::Fault, obstacle.replace(0, 1, obstacle[0].toUpper()) + ".");
        QPushButton* go = buttons->addButton(act, QDialogButtonBox::AcceptRole);
        go->setEnabled(obstacle.isEmpty());
        go->setDefault(true);
        go->setFocus();
        resize(660, std::min(240 + 24 * int(std::min<std::size_t>(planned.entries.size(), 20)), 560));
    }
    column->addWidget(buttons);
    connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
}

}  // namespace bumpless
