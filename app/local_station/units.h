#pragma once

// The units of a local station, wherever they run.

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "runtime/linux/os/files.h"
#include "runtime/linux/unit/folder.h"

namespace bumpless::station {

/// None if the folder is not a station.
std::vector<unit::Folder> unitsOf(const std::string& folder);

/// Gives the units their folders, settings, identity and account. The credentials come last, so that an interrupted
/// creation can be repeated.
void createUnits(const std::string& folder);

/// Returns once every unit answers and a pair is synchronized. `lifelines` has an entry for each unit, which is empty
/// if the unit was running already.
void waitUntilReady(const std::string& folder, const std::vector<std::optional<os::Descriptor>>& lifelines,
                    std::chrono::seconds timeout);

/// The standby first, or the active unit would hand over to it.
std::vector<unit::Folder> inStoppingOrder(const std::string& folder);

}  // namespace bumpless::station
