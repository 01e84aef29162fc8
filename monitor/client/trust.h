#pragma once

// The certificates that this user has pinned, by address. The workstation and the command line share them.
// These throw std::runtime_error.

#include <chrono>
#include <map>
#include <string>

#include "monitor/client/target.h"

namespace bumpless::client {

std::string pinsFile();
/// Fingerprints by "HOST:PORT".
std::map<std::string, std::string> pins();

/// That of the first address that has one; else empty.
std::string pinnedFingerprint(const Target& target);
/// Pins the target's fingerprint for each of its addresses.
void pin(const Target& target);
/// False if nothing was pinned.
bool forget(const Target& target);

/// Whether someone has given a password, which a local station's own account and a serial line do not need.
inline bool signedInByName(const Target& target) {
    return !target.user.empty() && (target.ownLogin || target.folder.empty());
}

struct Contact {
    enum class Verdict { Known, First, Changed };

    Verdict verdict = Verdict::First;
    std::string offered, pinned;
    std::string address;  ///< Which offered it.
};

/// Looks at the certificates of the units that answer, and sends no password. Throws client::Error if none does, or if
/// on first contact they differ.
Contact makeContact(const Target& target, std::chrono::seconds timeout = std::chrono::seconds(5));

}  // namespace bumpless::client
