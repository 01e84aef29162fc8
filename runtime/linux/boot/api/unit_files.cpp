#include "runtime/linux/boot/api/unit_files.h"

#include <stdexcept>

#include "runtime/linux/boot/api/signing.h"
#include "runtime/linux/os/files.h"

namespace bumpless::boot {

void provision(const std::string& station, const std::vector<unit::Folder>& units) {
    const std::string file = signingKeyFile(station);
    auto key = os::readFile(file);
    if (!key) os::replaceFile(file, key.emplace(makeSigningKey()));
    std::string publicKey;
    try {
        publicKey = publicKeyOf(*key);
    } catch (const std::runtime_error&) {
        return;  // no reason to keep a controller from starting; `package` will say what is wrong with it
    }
    for (const unit::Folder& each : units) trust(each, publicKey);
}

void trust(const unit::Folder& unit, const std::string& publicKey) {
    // Earlier keys stay, since the software in the slots may be signed with them.
    const std::string trusted = os::readFile(trustedKeysFile(unit)).value_or("");
    if (trusted.find(publicKey) == std::string::npos) os::replaceFile(trustedKeysFile(unit), publicKey + trusted);
}

bool upgradeUnderWay(const unit::Folder& unit) { return os::lockHolder(claimLock(unit)) != 0; }

std::uint16_t portIn(const std::string& file) try {
    return unit::load<Address>(file).value_or(Address{}).port;
} catch (const std::runtime_error&) {
    return 0;
}

}  // namespace bumpless::boot
