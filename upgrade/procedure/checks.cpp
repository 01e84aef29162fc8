#include "upgrade/procedure/checks.h"

#include <algorithm>
#include <filesystem>

#include "runtime/linux/boot/api/signing.h"
#include "runtime/linux/os/files.h"

namespace bumpless::upgrade {
namespace {

using Result = Check::Result;

Check passed(Check check, std::string found) {
    check.found = std::move(found);
    return check;
}

Check failed(Check check, std::string found, std::string advice, Result result = Result::Failed) {
    return {std::move(check.title), std::move(check.needed), result, std::move(found), std::move(advice)};
}

void addTo(std::string& list, const std::string& item) { list += (list.empty() ? "" : "; ") + item; }

std::string sizeText(std::uint64_t bytes) {
    constexpr std::uint64_t kMebibyte = 1 << 20, kGibibyte = 1 << 30;
    return bytes >= 10 * kGibibyte ? std::to_string(bytes / kGibibyte) + " GiB"
                                   : std::to_string((bytes + kMebibyte / 2) / kMebibyte) + " MiB";
}

bool has(const UnitView& unit, const Software& software) {
    return unit.boot && std::ranges::count(unit.boot->stored, software) > 0;
}

Check checkPair(const StationView& station) {
    const Check check{"Redundant pair", "Two units that are a pair"};
    const auto answering =
        std::ranges::find_if(station.units, [](const UnitView& unit) { return unit.runtime.has_value(); });
    if (answering == station.units.end()) {
        return failed(check, "No unit answers" + (station.units.empty() ? "" : ": " + station.units[0].problem),
                      "Start the station, or check the network.");
    }
    for (const UnitView& unit : station.units) {
        if (unit.runtime && !unit.runtime->pair) {
            return failed(check, "Unit " + unit.name + " is a single controller",
                          "Stop the plant, and install the new software there.");
        }
    }
    if (station.units.size() != 2 || station.units[0].name == station.units[1].name) {
        return failed(check, "The target does not name both units once",
                      "Give both addresses, as HOST:PORT,HOST:PORT.");
    }
    const auto& [first, second] = std::tie(station.units[0], station.units[1]);
    return passed(check, "Units " + first.name + " and " + second.name);
}

Check checkBootPrograms(const StationView& station) {
    const Check check{"Boot programs", "Upgrade protocol " + std::to_string(boot::kUpgradeProtocol) + " on both"};
    for (const UnitView& unit : station.units) {
        if (!unit.boot) {
            return failed(check, "The boot program of unit " + unit.name + " does not answer: " + unit.problem,
                          "Start it. If it is from before online upgrades, install a newer one.");
        }
        if (unit.boot->upgradeProtocol != boot::kUpgradeProtocol) {
            return failed(check, "Unit " + unit.name + " has protocol " + std::to_string(unit.boot->upgradeProtocol),
                          "Use a workstation of the same age.");
        }
    }
    return passed(check, "They answer, and support it");
}

Check checkSystemSoftware(const StationView& station) {
    const Check check{"Running system software", "Support for online upgrade"};
    std::string found;
    for (const UnitView& unit : station.units) {
        if (!unit.runtime) continue;
        if (unit.runtime->upgradeProtocol == 0) {
            return failed(check, "Version " + unit.version() + " on unit " + unit.name + " has none",
                          "Stop the plant, and install the new software there.");
        }
        addTo(found, unit.version() + " on " + unit.name);
    }
    return found.empty() ? failed(check, "None answers", "Start the station.") : passed(check, found);
}

Check checkSynchronization(const StationView& station, Step step) {
    // In these steps it is the procedure itself that has the standby out of service.
    const bool activeOnly = step == Step::Load || step == Step::Equalize || step == Step::Finish;
    const Check check{"Online and synchronized",
                      activeOnly ? "A unit in control" : "An active unit and a synchronized standby"};
    std::string found;
    for (const UnitView& unit : station.units) addTo(found, unit.name + " is " + unit.role());
    if (activeOnly ? station.standby() != nullptr : station.synchronized()) return passed(check, found);
    return failed(check, found, "Bring both units up, check the OT network, and wait until they are synchronized.");
}

Check checkResources(const StationView& station, const Goal& goal) {
    // The package, the executable taken from it, and the draft of whichever is being replaced.
    constexpr std::uint64_t kCopies = 3;
    const std::uint64_t room = goal.to ? kCopies * goal.to->size : 0;
    std::uint64_t memory = room;
    for (const UnitView& unit : station.units)
        memory = std::max(memory, room + (unit.boot ? unit.boot->runtimeMemory : 0));
    const Check check{"Memory and storage",
                      sizeText(memory) + " of memory and " + sizeText(room) + " of storage on each"};
    std::string found;
    for (const UnitView& unit : station.units) {
        if (!unit.boot) return failed(check, "Unit " + unit.name + " cannot be asked", "Start its boot program.");
        const std::string unitHas = "Unit " + unit.name + " has ";
        if (unit.boot->freeMemory < memory) {
            return failed(check, unitHas + sizeText(unit.boot->freeMemory) + " of memory to spare",
                          "End other programs on that unit.");
        }
        if (unit.boot->freeStorage < room) {
            return failed(check, unitHas + sizeText(unit.boot->freeStorage) + " of storage to spare",
                          "Remove files from that unit's disk.");
        }
        addTo(found,
              unit.name + " has " + sizeText(unit.boot->freeMemory) + " and " + sizeText(unit.boot->freeStorage));
    }
    return passed(check, found);
}

Check checkPackage(const StationView& station, const Goal& goal, Step step) {
    const bool upgrades = goal.kind == Kind::Upgrade;
    const Check check{upgrades ? "Package" : "Earlier software",
                      "Intact, trusted, for this machine and this application"};
    if (!goal.to)
        return failed(check, goal.problem,
                      upgrades ? "Get the package again." : "Upgrade with a package of the version that you want.");
    const Software& to = *goal.to;
    const std::string version = "Version " + to.version, another = "Get a package that fits this station.";
    if (!goal.package && std::ranges::none_of(station.units, [&](const UnitView& unit) { return has(unit, to); })) {
        return failed(check, version + " is on neither unit", "Choose its package again.");
    }
    if (step == Step::Confirm &&
        std::ranges::all_of(station.units, [&](const UnitView& unit) { return unit.runs(to); })) {
        return failed(check, version + " is running already", "Choose another package.");
    }
    if (to.formats.upgrade == 0) return failed(check, version + " cannot take part in an online upgrade", another);
    if (to.formats.protocol != protocol::kVersion) {
        return failed(check, version + " speaks protocol " + std::to_string(to.formats.protocol),
                      "Use a workstation that speaks it too.");
    }
    if (station.imageFormat != 0 &&
        (station.imageFormat < to.formats.oldestImage || station.imageFormat > to.formats.newestImage)) {
        return failed(check,
                      version + " cannot read the application, which has format " + std::to_string(station.imageFormat),
                      another);
    }
    for (const UnitView& unit : station.units) {
        if (!unit.boot) return failed(check, "Unit " + unit.name + " cannot be asked", "Start its boot program.");
        if (goal.package && !goal.package->signedByOneOf(unit.boot->trustedKeys)) {
            return failed(check,
                          "Unit " + unit.name + " does not trust key " + boot::keyName(goal.package->signer()) +
                              ", which signed it",
                          "Have it signed with a key that is in the unit's trusted.pem.");
        }
        if (!to.runsOn(unit.boot->architecture)) {
            return failed(
                check,
                version + " is for " + to.architecture + ", but unit " + unit.name + " is " + unit.boot->architecture,
                another);
        }
        if (to.formats.state != unit.boot->current.formats.state) {
            return failed(check,
                          version + " takes state in format " + std::to_string(to.formats.state) + ", but unit " +
                              unit.name + " sends format " + std::to_string(unit.boot->current.formats.state),
                          another);
        }
    }
    return passed(
        check, version + " for " + to.architecture + ", " +
                   (goal.package ? "signed with key " + boot::keyName(goal.package->signer()) : "kept in the station"));
}

Check checkOtherWork(const StationView& station, const Goal& goal) {
    const Check check{"No other work", "No other upgrade, no download, no forces"};
    for (const UnitView& unit : station.units) {
        if (unit.boot && !unit.boot->claimedBy.empty() && !unit.boot->claimedByYou) {
            return failed(check, unit.boot->claimedBy + " is at work on an upgrade",
                          "Wait for that to end. A workstation that has gone loses its claim within seconds.");
        }
        if (unit.runtime && unit.runtime->downloading)
            return failed(check, "A download is under way", "Wait for it to end.");
    }
    if (const Journal* journal = station.openJournal();
        journal != nullptr && (journal->goingBack || goal.to != journal->to)) {
        return failed(check,
                      std::string("The ") + toString(journal->kind) + " to " + journal->to.version + " is unfinished",
                      journal->goingBack ? "Roll it back first." : "Resume it or roll it back first.");
    }
    std::size_t forces = 0;
    if (station.active() != nullptr) {
        for (const protocol::CoreStatus& core : station.active()->runtime->cores) forces += core.forces.size();
    }
    if (forces == 0) return passed(check, "None");
    return failed(check, std::to_string(forces) + (forces == 1 ? " variable is forced" : " variables are forced"),
                  "Forces are carried over. Release those that you do not want.", Result::Warning);
}

}  // namespace

Goal Goal::ofPackage(const std::string& path) try {
    std::error_code error;
    const auto size = std::filesystem::file_size(path, error);
    if (error) throw std::runtime_error(error.message());
    if (size > boot::kMaxPackageSize) throw std::runtime_error("this is too large to be a system software package");
    auto package = std::make_shared<const boot::Package>(os::readFile(path).value_or(""));
    return {Kind::Upgrade, package->software(), package};
} catch (const std::runtime_error& error) {
    return {.problem = path + ": " + error.what()};
}

Goal Goal::ofRollback(const StationView& station) {
    if (const Journal* journal = station.openJournal(); journal != nullptr && journal->kind == Kind::Rollback)
        return ofJournal(*journal);
    for (const UnitView& unit : station.units) {
        if (unit.boot && unit.boot->previous) return {Kind::Rollback, unit.boot->previous};
    }
    return {.kind = Kind::Rollback, .problem = "The station has no earlier software to go back to"};
}

std::vector<Check> runChecks(const StationView& station, const Goal& goal, Step step) {
    return {checkPair(station),
            checkBootPrograms(station),
            checkSystemSoftware(station),
            checkSynchronization(station, step),
            checkResources(station, goal),
            checkPackage(station, goal, step),
            checkOtherWork(station, goal)};
}

const Check* firstFailure(const std::vector<Check>& checks) {
    const auto found = std::ranges::find(checks, Result::Failed, &Check::result);
    return found == checks.end() ? nullptr : &*found;
}

}  // namespace bumpless::upgrade
