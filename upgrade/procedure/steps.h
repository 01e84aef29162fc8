#pragma once

// The procedure's decisions, which depend only on the journal and on what the station shows.

#include "runtime/core/message.h"
#include "upgrade/procedure/station_view.h"

namespace bumpless::upgrade {

/// Goes by what the units really run, so it may go back or leap ahead after a crash or a takeover.
Step nextStep(const StationView& station);

/// Why the new software has been given up by a boot program, if it has and is not in control.
std::optional<Message> letDown(const StationView& station);

Message titleOf(Step step, Kind kind);
/// What the step will do, and what that means for the plant.
Message effectOf(Step step, Kind kind, const StationView& station, const Software& to);
Message effectOfCancelling(const StationView& station);

}  // namespace bumpless::upgrade
