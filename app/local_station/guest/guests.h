#pragma once

// What only stations of the kinds vm and vm-pair have. As in station.h, `programFolder` may be left out.

#include <string>

#include "app/local_station/guest/remark.h"

namespace bumpless::station {

/// For each guest that runs: KVM or emulation, and the real-time measures that it got and lacks. A topic starts with
/// its unit's name. Empty for other kinds of station.
guest::Remarks remarksOn(const std::string& folder);

/// What this host has and lacks for guests.
guest::Remarks doctor(const std::string& programFolder = {});

/// Writes libvirt's definitions of a stopped station, and all that they refer to, into the new folder `output`.
/// `place` is where that folder will lie on the hypervisor. Returns what the user should know.
guest::Remarks exportGuests(const std::string& folder, const std::string& output, const std::string& place,
                            const std::string& programFolder = {});

}  // namespace bumpless::station
