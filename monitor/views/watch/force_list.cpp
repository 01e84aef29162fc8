#include "monitor/views/watch/force_list.h"

#include <QToolBar>
#include <QTreeWidget>
#include <QVBoxLayout>

#include "compiler/backend/symbols/name_at.h"
#include "compiler/backend/symbols/values.h"
#include "monitor/views/confirm.h"
#include "resources/theme/hint.h"
#include "resources/theme/icons.h"
#include "resources/theme/tables.h"

namespace bumpless {
namespace {

QStringList cellsOfForce(const symbols::Symbols* table, const protocol::Assignment& force) {
    if (const auto name = table ? symbols::nameAt(*table, force.range) : std::nullopt) try {
            const symbols::Place place = symbols::resolve(*table, *name);
            return {name->c_str(), symbols::formatValue(place, force.value).c_str(), place.type->name.c_str(),
                    place.location.c_str()};
        } catch (const std::runtime_error&) {
            // It can be released without a name.
        }
    return {ForceList::tr("Byte %1 of core %2").arg(force.range.offset).arg(force.range.core + 1),
            "16#" + QByteArray::fromRawData(reinterpret_cast<const char*>(force.value.data()), std::ssize(force.value))
                        .toHex()};
}

}  // namespace

ForceList::ForceList(Session& session) : session_(session), tree_(new QTreeWidget) {
    tree_->setHeaderLabels({tr("Variable"), tr("Forced to"), tr("Type"), tr("Address")});
    tree_->setColumnWidth(0, 320);
    tree_->setColumnWidth(1, 160);
    tree_->setRootIsDecorated(false);
    tree_->setFrameShape(QFrame::NoFrame);
    tree_->setSelectionMode(QAbstractItemView::ExtendedSelection);
    hintWhenEmpty(tree_, tr("Nothing is forced. The forces of the connected station are listed here."));
    auto* tools = new QToolBar;
    const auto offer = [&](const QString& text, bool all) {
        return tools->addAction(text, this, [this, all] {
            std::vector<protocol::Range> ranges;
            for (int row = 0; row < tree_->topLevelItemCount(); ++row) {
                const QTreeWidgetItem* item = tree_->topLevelItem(row);
                if (all || (item->isSelected() && !item->isHidden()))
                    ranges.push_back(forces_[item->data(0, Qt::UserRole).toInt()].range);
            }
            askToRelease(ranges);
        });
    };
    release_ = offer(tr("Release"), false);
    releaseAll_ = offer(tr("Release all"), true);
    makeSortable(tree_);
    tools->addWidget(filterFieldOf(tree_));
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(tools);
    layout->addWidget(tree_);
    setFocusProxy(tree_);
    connect(&session, &Session::updated, this, &ForceList::refresh);
    connect(tree_, &QTreeWidget::itemSelectionChanged, this, &ForceList::refresh);
    refresh();
}

void ForceList::refresh() {
    std::vector<protocol::Assignment> forces;
    for (const protocol::CoreStatus& core : session_.status().cores)
        forces.insert(forces.end(), core.forces.begin(), core.forces.end());
    if (session_.state() == Session::State::Offline) forces.clear();
    const auto isSame = [](const auto& a, const auto& b) { return a.range == b.range && a.value == b.value; };
    if (symbols_ != session_.symbols() || !std::ranges::equal(forces, forces_, isSame)) {
        symbols_ = session_.symbols();
        forces_ = std::move(forces);
        tree_->clear();
        for (const protocol::Assignment& force : forces_) {
            auto* row = new SortedItem(tree_, cellsOfForce(symbols_.get(), force));
            row->setData(0, Qt::UserRole, int(&force - forces_.data()));
            row->setIcon(0, icon(Icon::Force, Theme::Role::Forced));
            row->setFont(1, Theme::codeFont());
        }
    }
    const bool allowed = session_.state() == Session::State::Online && session_.status().allows(protocol::kEngineer);
    release_->setEnabled(allowed && !tree_->selectedItems().isEmpty());
    releaseAll_->setEnabled(allowed && !forces_.empty());
}

void ForceList::askToRelease(const std::vector<protocol::Range>& ranges) {
    const QString question =
        tr("Release forces (%1) on %2?\nThe program and the field set these values again from the next scan.");
    confirm(this, tr("Release"), question.arg(QString::number(ranges.size()), session_.target().name.c_str()),
            [this, ranges, application = session_.status().applicationId] {
                session_.ask(this, [=](client::Client& client) {
                    client.release(application, ranges);
                    return [] {};
                });
            });
}

}  // namespace bumpless
