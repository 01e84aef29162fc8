#pragma once

// Each plays one seed, and gives the story of what went wrong, or nothing.

#include <cstdint>
#include <string>

namespace bumpless::test {

/// One failure at a time in a healthy pair, also just after a switchover or an online change. The plant hears one
/// sender and no jump, waits for a bounded time, and nothing is kept aside.
std::string playSingleFailures(std::uint64_t seed);

/// Failures overlap, on a network that loses and delays far too much. Afterwards the pair must come back.
std::string playChaos(std::uint64_t seed);

/// Power and cables in any order, with blank spares and stale units, while users write and download. There is one
/// sender, a unit that joins does not disturb the plant, a fit unit controls in time, and nothing stored is lost.
std::string playMaintenance(std::uint64_t seed);

/// Devices are lost on one side or on both. Control goes to the unit that reaches more, and otherwise stays.
std::string playLostDevices(std::uint64_t seed);

/// The upgrade procedure, with a standby that dies or lacks a device, software whose outputs are refused, and a
/// workstation that goes. The plant hears no jump, and the pair ends redundant on one version.
std::string playUpgrade(std::uint64_t seed);

}  // namespace bumpless::test
