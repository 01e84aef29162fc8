#include "upgrade/procedure/station_view.h"

#include <algorithm>

namespace bumpless::upgrade {

std::string UnitView::role() const {
    if (isHeld()) return "stopped";
    if (!runtime) return boot && boot->phase == boot::Phase::Starting ? "starting" : "not answering";
    if (runtime->role == protocol::UnitRole::Active) return runtime->inControl() ? "active" : "cut off from the plant";
    if (!runtime->synchronized) return "standby, not synchronized";
    return boot && boot->onTrial ? "standby, on trial" : "standby";
}

std::string UnitView::version() const { return runtime ? runtime->systemVersion : boot ? boot->current.version : ""; }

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

std::string StationView::condition() const {
    std::string text;
    for (const UnitView& unit : units) {
        text += "Unit " + unit.name + ": " + unit.role() +
                (unit.version().empty() ? "" : ", version " + unit.version()) + ". ";
    }
    return text + (redundant()           ? "The pair is redundant."
                   : active() != nullptr ? "Control goes on, without redundancy."
                                         : "No unit is known to be in control.");
}

}  // namespace bumpless::upgrade
