#include "upgrade/procedure/station_view.h"

#include <algorithm>

namespace bumpless::upgrade {

Message UnitView::role() const {
    if (isHeld()) return msg("stopped");
    if (!runtime) return boot && boot->phase == boot::Phase::Starting ? msg("starting") : msg("not answering");
    if (runtime->role == protocol::UnitRole::Active)
        return runtime->inControl() ? msg("active") : msg("cut off from the plant");
    if (!runtime->synchronized) return msg("standby, not synchronized");
    return boot && boot->onTrial ? msg("standby, on trial") : msg("standby");
}

std::string UnitView::version() const { return runtime ? runtime->systemVersion : boot ? boot->current.version : ""; }

void StationView::takeJournalOf(const UnitView& unit) {
    if (!unit.boot || unit.boot->journal.revision <= revision) return;
    revision = unit.boot->journal.revision;
    journal = decodeJournal(unit.boot->journal.body);
}

const UnitView* StationView::active() const {
    const auto found =
        std::ranges::find_if(units, [](const UnitView& unit) { return unit.runtime && unit.runtime->inControl(); });
    return found == units.end() ? nullptr : &*found;
}

const UnitView* StationView::standby() const {
    const UnitView* inControl = active();
    if (inControl == nullptr || units.size() != 2) return nullptr;
    return inControl == units.data() ? &units[1] : units.data();
}

bool StationView::synchronized() const {
    return standby() != nullptr && standby()->isSynchronized() &&
           standby()->runtime->role == protocol::UnitRole::Standby && active()->isSynchronized();
}

bool StationView::redundant() const { return synchronized() && !(standby()->boot && standby()->boot->onTrial); }

Message StationView::condition() const {
    std::vector<Message> sentences;
    for (const UnitView& unit : units) {
        sentences.push_back(unit.version().empty()
                                ? msg("Unit %1: %2.", unit.name, unit.role())
                                : msg("Unit %1: %2, version %3.", unit.name, unit.role(), unit.version()));
    }
    sentences.push_back(redundant()           ? msg("The pair is redundant.")
                        : active() != nullptr ? msg("Control goes on, without redundancy.")
                                              : msg("No unit is known to be in control."));
    return joined(std::move(sentences), " ");
}

}  // namespace bumpless::upgrade
