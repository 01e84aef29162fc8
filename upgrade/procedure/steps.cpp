#include "upgrade/procedure/steps.h"

namespace bumpless::upgrade {
namespace {

std::string nameOf(const UnitView* unit, const char* otherwise) {
    return unit != nullptr ? "unit " + unit->name : otherwise;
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

std::optional<std::string> letDown(const StationView& station) {
    const Journal* journal = station.openJournal();
    if (journal == nullptr || station.active() == nullptr || !station.active()->runs(journal->from))
        return std::nullopt;
    for (const UnitView& unit : station.units) {
        if (unit.boot && !unit.boot->fallback.empty())
            return "on unit " + unit.name + ", " + unit.boot->fallback.english();
    }
    return std::nullopt;
}

std::string titleOf(Step step, Kind kind) {
    switch (step) {
    case Step::Confirm: return "Confirm the starting condition";
    case Step::StopStandby: return "Stop the standby";
    case Step::Load: return kind == Kind::Upgrade ? "Load the new software" : "Start the earlier software";
    case Step::Equalize: return kind == Kind::Upgrade ? "Equalize and compare" : "Equalize";
    case Step::HandOver: return "Hand over";
    case Step::Finish: return "Bring the other unit along";
    }
    return {};
}

std::string effectOf(Step step, Kind kind, const StationView& station, const Software& to) {
    const std::string active = nameOf(station.active(), "the active unit"),
                      standby = nameOf(station.standby(), "the standby");
    const std::string version = "version " + to.version;
    switch (step) {
    case Step::Confirm:
        return "Both units will go to " + version +
               ", one after the other. Control is not interrupted, and every value is kept. "
               "This step reserves the station, so that downloads are refused; nothing else changes yet.";
    case Step::StopStandby:
        return "This stops " + standby + ". Control goes on in " + active +
               ", but there is no redundancy until step 4 is done.";
    case Step::Load:
        return "The boot program of " + standby + " checks " + version +
               " and starts it. If it ends or does not become ready, "
               "the last good software starts again by itself.";
    case Step::Equalize:
        return "The application's data is copied from " + active + " to " + standby + " and kept current." +
               (kind == Kind::Upgrade
                    ? " The new software then repeats some scans on the same inputs. Any difference stops the upgrade."
                    : "");
    case Step::HandOver:
        return "At the end of a scan " + active + " stops, and " + standby + " goes on with the same values under " +
               version + ". There is no wind-up, and no loop drops to MAN.";
    case Step::Finish:
        return "This restarts " + standby + " with " + version +
               "; until it is synchronized there is no redundancy. "
               "You can wait here for as long as you like, to watch " +
               version + " at work with the other still at hand.";
    }
    return {};
}

std::string effectOfCancelling(const StationView& station) {
    const Journal* journal = station.openJournal();
    if (journal == nullptr) return "Nothing has been changed.";
    const UnitView *active = station.active(), *standby = station.standby();
    const std::string version = "version " + journal->from.version;
    if (standby == nullptr) return "Both units go back to " + version + ", once one of them is in control.";
    const std::string restart =
        standby->runs(journal->from) ? "" : "Unit " + standby->name + " restarts with " + version + ". ";
    if (active->runs(journal->from))
        return restart + "Unit " + active->name + " stays in control with " + version + ".";
    return restart + "Control goes back to unit " + standby->name +
           " at the end of a scan, with the current values. Then unit " + active->name + " restarts with " + version +
           ".";
}

}  // namespace bumpless::upgrade
