#pragma once

#include <memory>

#include "runtime/core/message.h"
#include "upgrade/procedure/station_view.h"

namespace bumpless::upgrade {

/// The software that a station is to run.
struct Goal {
    Kind kind = Kind::Upgrade;
    std::optional<Software> to = {};
    std::shared_ptr<const boot::Package> package = {};  ///< Null if the units are to have it already.
    Message problem = {};                               ///< Why there is no `to`.

    /// These do not throw: what is wrong shows in the checks.
    static Goal ofPackage(const std::string& path);
    /// An unfinished rollback, or else the software from before the last upgrade.
    static Goal ofRollback(const StationView& station);
    static Goal ofJournal(const Journal& journal) { return {journal.kind, journal.to}; }
};

/// All eight, as they apply before that step.
std::vector<Check> runChecks(const StationView& station, const Goal& goal, Step step);

/// Null if none has failed.
const Check* firstFailure(const std::vector<Check>& checks);

}  // namespace bumpless::upgrade
