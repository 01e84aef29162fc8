#include "monitor/views/alarms/alarm_list.h"

#include <QHeaderView>
#include <QTextDocument>
#include <QToolBar>
#include <QTreeWidget>
#include <QVBoxLayout>

#include "monitor/historian/alarms/alarm_log.h"
#include "monitor/historian/alarms/monitor.h"
#include "monitor/views/notice.h"
#include "monitor/views/trends/historian.h"
#include "monitor/views/trends/scales.h"
#include "resources/theme/hint.h"
#include "resources/theme/icons.h"
#include "resources/translations/translated.h"

namespace bumpless {
namespace {

using alarms::Alarm;
using Role = Theme::Role;

Role roleOf(const Alarm& alarm) {
    constexpr std::array kRoles{Role::Fault, Role::Warning, Role::Text};
    return alarm.cleared ? Role::Secondary : kRoles[static_cast<std::size_t>(alarm.priority)];
}

QString storyOf(const Alarm& alarm) {
    QStringList parts;
    if (alarm.cleared) parts << AlarmList::tr("Returned at %1.").arg(momentText(*alarm.cleared));
    if (alarm.acknowledged) {
        parts << (alarm.user.empty() ? AlarmList::tr("Acknowledged at %1.%2")
                                     : AlarmList::tr("Acknowledged at %1 by %2."))
                     .arg(momentText(*alarm.acknowledged), QString::fromStdString(alarm.user));
    }
    return parts.join(' ');
}

}  // namespace

AlarmList::AlarmList(Historian& historian)
    : historian_(historian),
      list_(new QTreeWidget),
      summary_(new Notice),
      blind_(new Notice(Role::Warning)),
      guidance_(new Notice(Role::Text)) {
    list_->setHeaderLabels({tr("Priority"), tr("Raised"), tr("Alarm"), tr("State"), tr("Detail")});
    list_->setRootIsDecorated(false);
    list_->setUniformRowHeights(true);
    list_->setAlternatingRowColors(true);
    list_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
    list_->header()->setMinimumSectionSize(84);

    auto* tools = new QToolBar;
    summary_->setWordWrap(false);
    summary_->setIndent(5);
    summary_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Preferred);
    tools->addWidget(summary_);
    acknowledge_ = tools->addAction(tr("Acknowledge"), this, [this] { historian_.acknowledge({*selected()}); });
    acknowledgeAll_ = tools->addAction(tr("Acknowledge all"), this, [this] {
        std::vector<Alarm> waiting = shown_;
        std::erase_if(waiting, [](const Alarm& alarm) { return alarm.acknowledged.has_value(); });
        historian_.acknowledge(waiting);
    });
    trend_ = tools->addAction(tr("Show trend"), this,
                              [this] { Q_EMIT trendRequested(selected()->variable, selected()->raised); });
    history_ = tools->addAction(tr("History"), this, &AlarmList::fill);
    history_->setCheckable(true);
    acknowledge_->setShortcut(tr("F4"));
    acknowledgeAll_->setShortcut(tr("Shift+F4"));

    for (Notice* line : {blind_, guidance_}) line->setContentsMargins(8, 5, 8, 5);
    blind_->hide();
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins({});
    layout->setSpacing(0);
    layout->addWidget(tools);
    layout->addWidget(blind_);
    layout->addWidget(list_, 1);
    layout->addWidget(guidance_);

    connect(list_, &QTreeWidget::itemSelectionChanged, this, &AlarmList::showSelected);
    connect(list_, &QTreeWidget::itemActivated, trend_, &QAction::trigger);
    for (const auto signal : {&Historian::alarmsChanged, &Historian::databaseChanged, &Historian::setupChanged}) {
        connect(&historian, signal, this, &AlarmList::fill);
    }
    connect(&historian, &Historian::checked, this, [this] {
        const QString cause = translated(historian_.health().sourceProblem);
        blind_->tell(cause.isEmpty() ? cause : tr("Alarms may be missing: %1").arg(cause));
    });
    connect(&Theme::instance(), &Theme::changed, this, &AlarmList::fill);
    fill();
}

const Alarm* AlarmList::selected() const {
    const auto items = list_->selectedItems();
    return items.isEmpty() ? nullptr : &shown_[list_->indexOfTopLevelItem(items[0])];
}

void AlarmList::fill() {
    const std::optional<Alarm> before = selected() ? std::optional(*selected()) : std::nullopt;
    const std::vector<Alarm> current = alarms::current(historian_.alarms());
    const QSignalBlocker quiet(list_);
    list_->clearSelection();
    shown_ = history_->isChecked() ? historian_.alarms() : current;

    const QStringList priorities{tr("High"), tr("Medium"), tr("Low")};
    const QStringList states{tr("Unacknowledged"), tr("Acknowledged"), tr("Returned, unacknowledged"), tr("Normal")};
    constexpr std::array kIcons{Icon::Error, Icon::Warning, Icon::Alarm};
    // The rows stay, so that the list keeps its place.
    while (list_->topLevelItemCount() > std::ssize(shown_)) delete list_->topLevelItem(list_->topLevelItemCount() - 1);
    for (int row = 0; row < std::ssize(shown_); ++row) {
        const Alarm& alarm = shown_[row];
        QTreeWidgetItem* item =
            row < list_->topLevelItemCount() ? list_->topLevelItem(row) : new QTreeWidgetItem(list_);
        const QStringList cells{priorities[int(alarm.priority)], momentText(alarm.raised),
                                QString::fromStdString(alarm.name), states[int(alarm.state())],
                                translated(alarm.detail)};
        QFont weight = font();
        weight.setBold(!alarm.acknowledged);
        for (int column = Priority; column <= Detail; ++column) {
            item->setText(column, cells[column] + "  ");
            item->setForeground(column,
                                Theme::color(column == Detail || column == Raised ? Role::Secondary : roleOf(alarm)));
            if (column == Name || column == State) item->setFont(column, weight);
        }
        item->setToolTip(Detail, Qt::convertFromPlainText(cells[Detail]));
        item->setIcon(Priority, icon(kIcons[int(alarm.priority)], roleOf(alarm)));
        if (before && before->name == alarm.name && before->raised == alarm.raised) item->setSelected(true);
    }

    const auto waiting = std::ranges::count_if(current, [](const Alarm& each) { return !each.acknowledged; });
    const auto active = std::ranges::count_if(current, [](const Alarm& each) { return !each.cleared; });
    summary_->setRole(waiting > 0 ? roleOf(current[0]) : Role::Secondary);
    summary_->setText(!current.empty()           ? tr("%1 active, %2 to acknowledge").arg(active).arg(waiting)
                      : historian_.isRecording() ? tr("No alarms")
                                                 : tr("No alarms in the archive"));
    hintWhenEmpty(list_, historian_.setup().alarms.empty()
                             ? tr("No alarm is set up. Project › Set up alarms adds them.")
                         : history_->isChecked() ? tr("No alarm has been raised yet.")
                                                 : tr("Nothing needs attention. History lists past alarms."));
    acknowledgeAll_->setEnabled(waiting > 0 && historian_.mayAcknowledge());
    showSelected();
}

void AlarmList::showSelected() {
    const Alarm* alarm = selected();
    acknowledge_->setEnabled(alarm && !alarm->acknowledged && historian_.mayAcknowledge());
    trend_->setEnabled(alarm != nullptr);
    const Alarm* explained = alarm || shown_.empty() ? alarm : shown_.data();
    guidance_->setRole(explained ? Role::Text : Role::Secondary);
    if (explained) {
        const QString advice = explained->name == alarms::kArchiveAlarm ? translated(alarms::kArchiveGuidance)
                                                                        : QString::fromStdString(explained->guidance);
        guidance_->setText(QString::fromStdString(explained->name) + ": " + advice + " " + storyOf(*explained));
    } else if (!historian_.isRecording()) {
        guidance_->setText(tr("This workstation checks alarms only while it records from a controller."));
    } else {
        guidance_->setText(tr("Alarms being checked: %1").arg(historian_.setup().alarms.size()));
    }
}

}  // namespace bumpless
