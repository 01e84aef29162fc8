#include "upgrade/procedure/spare.h"

#include <filesystem>

#include "runtime/core/message_error.h"
#include "runtime/core/protocol/access.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/os/files.h"

namespace bumpless::upgrade {
namespace {

bool isAnyAddress(const Address& address) { return address.hostName == "0.0.0.0" || address.hostName == "::"; }

/// The settings of the active unit, as its partner needs them.
unit::Settings mirrored(unit::Settings settings, const client::Target& target, const protocol::PairStatus& pair,
                        std::size_t activeIndex) {
    if (!settings.pair) throw MessageError(msg("unit %1 is a single controller", settings.name));
    if (isAnyAddress(settings.pair->listen)) {
        throw MessageError(
            msg("unit %1 does not name its own OT address: put it into pair.listen of its unit.json", settings.name));
    }
    std::swap(settings.pair->listen, settings.pair->partner);
    settings.name = !pair.partnerName.empty() ? pair.partnerName : settings.name == "A" ? "B" : "A";
    if (!target.folder.empty()) {
        settings.listen.port = 0;
        return settings;
    }
    if (target.addresses.size() != 2) throw MessageError(msg("give both addresses, as HOST:PORT,HOST:PORT"));
    const Address& wanted = target.addresses[1 - activeIndex];
    settings.listen = {isAnyAddress(settings.listen) ? settings.listen.hostName : wanted.hostName, wanted.port};
    return settings;
}

}  // namespace

void prepareSpare(const client::Target& target, const std::string& folder) {
    namespace fs = std::filesystem;
    if (folder.empty()) throw MessageError(msg("choose a folder first"));
    if (fs::exists(folder) && !(fs::is_directory(folder) && fs::is_empty(folder)))
        throw MessageError(msg("%1 holds other files; choose a new or empty folder", folder));

    client::Client client(target);
    const std::vector<protocol::UnitStatus> units = client.units();
    const auto active = std::ranges::find(units, protocol::UnitRole::Active, &protocol::UnitStatus::role);
    if (active == units.end()) throw MessageError(msg("no unit is in control"));
    const client::Target fresh = target.refreshed();
    const auto index = static_cast<std::size_t>(active - units.begin());
    const auto identity = protocol::decode<protocol::Identity>(
        client::Client(fresh.only(fresh.addresses.at(index))).request(protocol::FrameType::FetchIdentity));
    if (!identity) throw MessageError(msg("the station's keys and accounts are malformed"));
    const unit::Settings settings = mirrored(unit::parse<unit::Settings>(identity->settings, "unit.json"), target,
                                             active->pair.value_or(protocol::PairStatus{}), index);

    std::error_code error;
    fs::create_directories(folder, error);
    if (!error) fs::permissions(folder, fs::perms::owner_all, error);
    if (error) throw SystemError(error, msg("cannot create %1", folder));
    const unit::Folder spare{folder};
    os::replaceFile(spare.privateKey(), identity->privateKey);
    os::replaceFile(spare.certificate(), identity->certificate);
    os::replaceFile(boot::trustedKeysFile(spare), identity->trustedKeys);
    unit::save(spare.settings(), settings);
}

}  // namespace bumpless::upgrade
