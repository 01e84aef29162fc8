#include "upgrade/procedure/steps.h"

namespace bumpless::upgrade {
namespace {

Message nameOf(const UnitView* unit, const Message& otherwise) {
    return unit != nullptr ? msg("unit %1", unit->name) : otherwise;
}

}  // namespace

Step nextStep(const StationView& station) {
    const Journal* journal = station.openJournal();
    if (journal == nullptr) return Step::Confirm;
    const UnitView *active = station.active(), *standby = station.standby();
    if (standby == nullptr || !active->boot)
        return std::min(Step::Finish, Step(static_cast<int>(journal->reached) + 1));
    if (active->runs(journal->to)) return Step::Finish;
    if (standby->runs(journal->to)) {
        return standby->boot->onTrial || journal->reached < Step::Equalize ? Step::Equalize : Step::HandOver;
    }
    return standby->isHeld() ? Step::Load : Step::StopStandby;
}

std::optional<Message> letDown(const StationView& station) {
    const Journal* journal = station.openJournal();
    if (journal == nullptr || station.active() == nullptr || !station.active()->runs(journal->from))
        return std::nullopt;
    for (const UnitView& unit : station.units) {
        if (unit.boot && !unit.boot->fallback.empty()) return msg("on unit %1, %2", unit.name, unit.boot->fallback);
    }
    return std::nullopt;
}

Message titleOf(Step step, Kind kind) {
    switch (step) {
    case Step::Confirm: return msg("Confirm the starting condition");
    case Step::StopStandby: return msg("Stop the standby");
    case Step::Load: return kind == Kind::Upgrade ? msg("Load the new software") : msg("Start the earlier software");
    case Step::Equalize: return kind == Kind::Upgrade ? msg("Equalize and compare") : msg("Equalize");
    case Step::HandOver: return msg("Hand over");
    case Step::Finish: return msg("Bring the other unit along");
    }
    return {};
}

Message effectOf(Step step, Kind kind, const StationView& station, const Software& to) {
    const Message active = nameOf(station.active(), msg("the active unit")),
                  standby = nameOf(station.standby(), msg("the standby"));

    switch (step) {
    case Step::Confirm:
        return msg(
            "Both units will go to version %1, one after the other. Control is not interrupted, and every value is "
            "kept. This step reserves the station, so that downloads are refused; nothing else changes yet.",
            to.version);
    case Step::StopStandby:
        return msg("This stops %1. Control goes on in %2, but there is no redundancy until step 4 is done.", standby,
                   active);
    case Step::Load:
        return msg(
            "The boot program of %1 checks version %2 and starts it. If it ends or does not become ready, the last "
            "good "
            "software starts again by itself.",
            standby, to.version);
    case Step::Equalize:
        return kind == Kind::Upgrade
                   ? msg("The application's data is copied from %1 to %2 and kept current. The new software then "
                         "repeats some scans on the same inputs. Any difference stops the upgrade.",
                         active, standby)
                   : msg("The application's data is copied from %1 to %2 and kept current.", active, standby);
    case Step::HandOver:
        return msg(
            "At the end of a scan %1 stops, and %2 goes on with the same values under version %3. There is no wind-up, "
            "and no loop drops to MAN.",
            active, standby, to.version);
    case Step::Finish:
        return msg(
            "This restarts %1 with version %2; until it is synchronized there is no redundancy. You can wait here for "
            "as long as you like, to watch version %2 at work with the other still at hand.",
            standby, to.version);
    }
    return {};
}

Message effectOfCancelling(const StationView& station) {
    const Journal* journal = station.openJournal();
    if (journal == nullptr) return msg("Nothing has been changed.");
    const UnitView *active = station.active(), *standby = station.standby();
    const std::string& version = journal->from.version;
    if (standby == nullptr) return msg("Both units go back to version %1, once one of them is in control.", version);
    const Message restart =
        standby->runs(journal->from) ? Message() : msg("Unit %1 restarts with version %2.", standby->name, version);
    if (active->runs(journal->from))
        return joined({restart, msg("Unit %1 stays in control with version %2.", active->name, version)}, " ");
    return joined({restart, msg("Control goes back to unit %1 at the end of a scan, with the current values. Then unit "
                                "%2 restarts with version %3.",
                                standby->name, active->name, version)},
                  " ");
}

}  // namespace bumpless::upgrade
