#pragma once

// The boot program's files that other programs know of.

#include "runtime/linux/unit/folder.h"

namespace bumpless::boot {

inline std::string signingKeyFile(const std::string& station) { return station + "/signing.key"; }
inline std::string trustedKeysFile(const unit::Folder& unit) { return unit.path + "/trusted.pem"; }
inline std::string endpointFile(const unit::Folder& unit) { return unit.path + "/boot-endpoint.json"; }
inline std::string keeperFile(const unit::Folder& unit) { return unit.path + "/keeper-endpoint.json"; }
inline std::string optionsFile(const unit::Folder& unit) { return unit.path + "/boot.json"; }
inline std::string claimLock(const unit::Folder& unit) { return unit.path + "/upgrade.lock"; }

/// Gives a local station a signing key if it has none, and has its units trust that key.
void provision(const std::string& station, const std::vector<unit::Folder>& units);

void trust(const unit::Folder& unit, const std::string& publicKey);

/// Whether a workstation is driving an upgrade or a rollback now. Not for the boot program itself.
bool upgradeUnderWay(const unit::Folder& unit);

/// The port in an endpoint's file; 0 if there is none.
std::uint16_t portIn(const std::string& file);

}  // namespace bumpless::boot
