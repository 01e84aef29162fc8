#include "monitor/views/status/station_view.h"

#include <QDateTime>
#include <QHeaderView>
#include <QSplitter>
#include <QToolBar>
#include <QVBoxLayout>

#include "monitor/client/pair_upkeep.h"
#include "monitor/views/notice.h"
#include "monitor/views/status/station_drawing.h"
#include "resources/theme/hint.h"
#include "resources/theme/icons.h"
#include "resources/translations/translated.h"

namespace bumpless {

namespace {

QStringList warningsAbout(const std::vector<protocol::UnitStatus>& units) {
    QStringList warnings;
    if (const Message versions = client::versionWarning(units); !versions.empty())
        warnings
            << StationView::tr("%1. Replace a unit brings the standby to the active unit's.").arg(translated(versions));
    for (const protocol::UnitStatus& unit : units) {
        if (unit.role == protocol::UnitRole::Down) continue;
        const QString name = unit.name.c_str();
        if (unit.pair && unit.pair->waitMs) {
            warnings << StationView::tr(
                            "Unit %1 waits %2 s more for its partner, which may have newer data. Station › Start "
                            "without the partner ends the wait.")
                            .arg(name)
                            .arg(*unit.pair->waitMs / 1000 + 1);
        }
        if (!unit.keptAside.empty()) {
            warnings << StationView::tr(
                            "Unit %1 keeps newer data aside. Start from it or discard it in the Station menu.")
                            .arg(name);
        }
        if (unit.pair && !unit.pair->problem.empty())
            warnings << StationView::tr("Synchronization: %1.").arg(translated(unit.pair->problem));
        if (!unit.memoryProblem.empty())
            warnings << StationView::tr("The memory of unit %1 is not locked: %2.")
                            .arg(name, translated(unit.memoryProblem));
    }
    return warnings;
}

}  // namespace

StationView::StationView(Session& session, const QList<QAction*>& commands)
    : session_(session),
      warnings_(new Notice(Theme::Role::Warning)),
      drawing_(new StationDrawing),
      events_(new QTreeWidget) {
    auto* tools = new QToolBar;
    tools->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    tools->setIconSize({16, 16});
    tools->addActions(commands);
    events_->setObjectName("stationEvents");
    events_->setHeaderLabels({tr("Time"), tr("Unit"), tr("Event")});
    hintWhenEmpty(events_, tr("Nothing has happened yet. Starts, takeovers and faults are listed here."));
    events_->setRootIsDecorated(false);
    events_->setUniformRowHeights(true);
    events_->setFrameShape(QFrame::NoFrame);
    events_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);

    auto* splitter = new QSplitter(Qt::Vertical);
    splitter->addWidget(drawing_);
    splitter->addWidget(events_);
    splitter->setSizes({2800, 1200});
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(tools);
    warnings_->setObjectName("stationWarnings");
    warnings_->setContentsMargins(12, 6, 12, 6);
    warnings_->hide();
    column->addWidget(warnings_);
    column->addWidget(splitter, 1);
    connect(&session, &Session::updated, this, &StationView::refresh);
    connect(&Theme::instance(), &Theme::changed, this, &StationView::listEvents);
}

void StationView::refresh() {
    constexpr std::size_t kMostEvents = 500;
    const std::vector<protocol::UnitStatus> units = session_.units();
    drawing_->setUnits(units);
    warnings_->tell(warningsAbout(units).join('\n'));
    bool changed = units.empty() && !entries_.empty();
    if (changed) entries_.clear();
    for (const protocol::UnitStatus& unit : units) {
        std::size_t place = 0;
        for (const protocol::Event& event : unit.events) {
            place = &event != unit.events.data() && (&event)[-1].time == event.time ? place + 1 : 0;
            const Entry entry{event.time, place, unit.name, event.text, event.abnormal};
            if (entries_.size() < kMostEvents || entry > *entries_.begin()) changed |= entries_.insert(entry).second;
            if (entries_.size() > kMostEvents) entries_.erase(entries_.begin());
        }
    }
    if (changed) listEvents();
    events_->setVisible(!units.empty());
}

void StationView::listEvents() {
    events_->clear();
    for (auto entry = entries_.rbegin(); entry != entries_.rend(); ++entry) {
        const QString time = QDateTime::fromMSecsSinceEpoch(entry->time).toString("yyyy-MM-dd HH:mm:ss.zzz  ");
        auto* row = new QTreeWidgetItem(events_, {time, entry->unit.c_str(), translated(entry->text)});
        if (!entry->abnormal) continue;
        row->setIcon(2, icon(Icon::Warning, Theme::Role::Warning));
        row->setForeground(2, Theme::color(Theme::Role::Warning));
    }
}

}  // namespace bumpless
