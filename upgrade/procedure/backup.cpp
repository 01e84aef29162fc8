#include "upgrade/procedure/backup.h"

#include <filesystem>

#include "monitor/client/pair_upkeep.h"
#include "monitor/client/trust.h"
#include "runtime/core/message_error.h"
#include "runtime/core/protocol/access.h"
#include "runtime/core/state/checked_file.h"
#include "runtime/linux/boot/api/records.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/os/files.h"
#include "runtime/linux/unit/secrets.h"

namespace bumpless::upgrade {

void describe(auto& visit, Backup& backup) {
    visit(1, backup.time);
    visit(2, backup.station);
    visit(3, backup.systemVersion);
    visit(4, backup.identity);
    visit(5, backup.snapshot);
    visit(6, backup.signingKey);
}

namespace {

constexpr std::string_view kBackupKind = "BLBACKUP";
constexpr std::uint32_t kBackupFormat = 1;
constexpr std::uint64_t kLargestBackup = protocol::kMaxSnapshotSize + 2ULL * protocol::kMaxPayload;
constexpr std::chrono::seconds kSnapshotTimeout(60);

protocol::Identity identityIn(const protocol::Bytes& bytes) {
    const auto identity = protocol::decode<protocol::Identity>(bytes);
    if (!identity) throw MessageError(msg("the station's keys and accounts are malformed"));
    return *identity;
}

void refuseSerial(const client::Target& target) {
    if (target.isSerial())
        throw MessageError(msg("a microcontroller has no backup: keep its project, and download that again"));
}

/// A recovery that was cut short has left some units with the backup's certificate.
client::Target reachable(client::Target unit, const std::string& recovered) {
    if (client::makeContact(unit).offered == recovered) unit.fingerprint = recovered;
    return unit;
}

std::vector<client::Target> unitsToRecover(const client::Target& target, const protocol::Identity& identity) {
    refuseSerial(target);
    const std::string recovered = unit::fingerprintOf(identity.certificate, identity.privateKey);
    const client::Target fresh = target.refreshed();
    if (fresh.incomplete) throw MessageError(msg("a unit of %1 has never run; start the station first", target.name));
    std::vector<client::Target> units;
    for (const client::UnitAddress& address : fresh.addresses)
        units.push_back(reachable(fresh.only(address), recovered));
    return units;
}

/// The settings that do not depend on where a unit stands, by their keys in unit.json.
std::map<std::string, std::string> tuningIn(const protocol::Identity& identity) {
    const auto settings = unit::parse<unit::Settings>(identity.settings, "unit.json");
    std::map<std::string, std::string> tuning{{"watchdog_ms", std::to_string(settings.watchdogMs)},
                                              {"real_time", settings.realTime ? "true" : "false"},
                                              {"engine", settings.nativeEngine ? "native" : "interpreter"}};
    if (!settings.pair) return tuning;
    tuning["heartbeat_ms"] = std::to_string(settings.pair->heartbeatMs);
    tuning["missed_heartbeats"] = std::to_string(settings.pair->missedHeartbeats);
    tuning["partner_wait_ms"] = std::to_string(settings.pair->partnerWaitMs);
    return tuning;
}

void updateFolder(const client::Target& recovered, const Backup& backup) {
    const std::string file = unit::credentialsFile(recovered.folder);
    auto credentials = unit::load<unit::Credentials>(file).value_or(unit::Credentials{});
    credentials.fingerprint = recovered.fingerprint;
    unit::save(file, credentials);
    const std::string keyFile = boot::signingKeyFile(recovered.folder);
    const auto own = os::readFile(keyFile);
    if (backup.signingKey.empty() || own == backup.signingKey) return;
    if (own) os::replaceFile(keyFile + ".replaced", *own);
    os::replaceFile(keyFile, backup.signingKey);
}

}  // namespace

Backup Backup::of(const client::Target& target) {
    refuseSerial(target);
    client::Client client(target, kSnapshotTimeout);
    const protocol::UnitStatus status = client.status();
    if (status.role != protocol::UnitRole::Active)
        throw MessageError(msg("no active unit of %1 answers, and a standby's data may be old", target.name));
    return {std::chrono::system_clock::now().time_since_epoch() / std::chrono::milliseconds(1),
            target.name,
            status.systemVersion,
            client.request(protocol::FrameType::FetchIdentity),
            status.applicationId == 0 ? protocol::Bytes() : client.fetchSnapshot(),
            target.folder.empty() ? "" : os::readFile(boot::signingKeyFile(target.folder)).value_or(""),
            !client::keptAsideIn(client.units()).empty()};
}

Backup Backup::load(const std::string& path) {
    using Flaw = state::CheckedFile::Flaw;
    std::error_code error;
    const auto size = std::filesystem::file_size(path, error);
    if (error) throw SystemError(error, msg("cannot read %1", path));
    const std::string file = size > kLargestBackup ? "" : os::readFile(path).value_or("");
    const state::CheckedFile checked = state::openCheckedFile(kBackupKind, kBackupFormat, file);
    if (checked.flaw == Flaw::OtherKind) throw MessageError(msg("%1 is not a backup of a station", path));
    if (checked.flaw == Flaw::OtherFormat)
        throw MessageError(msg("%1 was written by a newer version of Bumpless", path));
    if (checked.flaw == Flaw::Damaged) throw MessageError(msg("%1 is damaged or incomplete", path));
    return boot::unpack<Backup>(checked.fields, Message::verbatim(path));
}

void Backup::save(const std::string& path) const {
    std::error_code ignored;
    if (const auto kind = std::filesystem::status(path, ignored); exists(kind) && !is_regular_file(kind))
        throw MessageError(msg("cannot write %1: it is not an ordinary file", path));
    if (const auto size = std::filesystem::file_size(path, ignored); !ignored && size > 0) {
        const Backup older = [&] {
            try {
                return load(path);
            } catch (const std::runtime_error& error) {
                throw MessageError(msg("%1, so it is not replaced; choose another name", messageOf(error)));
            }
        }();
        if (!older.snapshot.empty() && snapshot.empty())
            throw MessageError(msg("%1 has an application, and the station has none; choose another name", path));
        if (!older.snapshot.empty() && lacksNewerData)
            throw MessageError(msg("%1 may have the newer data that a unit keeps aside; choose another name", path));
        if (identityIn(older.identity).certificate != identityIn(identity).certificate)
            throw MessageError(msg("%1 is a backup of another station, %2; choose another name", path, older.station));
    }
    os::replaceFile(path, state::makeCheckedFile(kBackupKind, kBackupFormat, boot::pack(*this)));
}

std::vector<Message> checkRecovery(const client::Target& target, const Backup& backup) {
    const protocol::Identity identity = identityIn(backup.identity);
    const auto wanted = tuningIn(identity);
    const std::vector<client::Target> units = unitsToRecover(target, identity);
    std::vector<Message> differences;
    bool anyActive = false;
    for (const client::Target& unit : units) {
        client::Client client(unit);
        const protocol::UnitStatus status = client.status();
        anyActive = anyActive || status.role == protocol::UnitRole::Active;
        if (!status.allows(protocol::kMaintainer) || !status.allows(protocol::kAdministrator))
            throw MessageError(
                msg("%1 may not recover a station: that needs the roles administrator and maintainer", unit.user));
        if (status.applicationId != 0)
            throw MessageError(
                msg("unit %1 has an application, and a backup goes only onto a blank station", status.name));
        if (units.size() == 1 && status.pair && status.pair->partnerRole != protocol::UnitRole::Down)
            throw MessageError(msg("unit %1 has a partner; give both addresses, as HOST:PORT,HOST:PORT", status.name));
        if (status.systemVersion != backup.systemVersion) {
            differences.push_back(msg("Unit %1 runs system software %2, and the backup's station ran %3.", status.name,
                                      status.systemVersion, backup.systemVersion));
        }
        for (const auto& [key, value] : tuningIn(identityIn(client.request(protocol::FrameType::FetchIdentity)))) {
            if (!wanted.contains(key) || wanted.at(key) == value) continue;
            differences.push_back(msg("Unit %1 keeps %2 in its unit.json at %3, and the backup's station had %4.",
                                      status.name, key, value, wanted.at(key)));
        }
    }
    if (!anyActive)
        throw MessageError(msg("no unit of %1 is active; wait for the pair, or use 'bumpless activate'", target.name));
    return differences;
}

client::Target recover(const client::Target& target, const Backup& backup) {
    checkRecovery(target, backup);
    const protocol::Identity identity = identityIn(backup.identity);
    for (const client::Target& unit : unitsToRecover(target, identity))
        client::Client(unit).request(protocol::FrameType::AssumeIdentity, backup.identity);

    client::Target recovered = target;
    recovered.fingerprint = unit::fingerprintOf(identity.certificate, identity.privateKey);
    if (!target.folder.empty()) {
        updateFolder(recovered, backup);
    } else if (!client::pinnedFingerprint(target).empty()) {
        client::pin(recovered);
    }
    if (!backup.snapshot.empty()) client::Client(recovered, kSnapshotTimeout).installSnapshot(backup.snapshot);
    return recovered;
}

}  // namespace bumpless::upgrade
