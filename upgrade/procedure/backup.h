#pragma once

// All that a station needs to be rebuilt. These block, and throw std::runtime_error with a sentence for the user.

#include "monitor/client/client.h"

namespace bumpless::upgrade {

struct Backup {
    std::int64_t time = 0;  ///< In milliseconds since 1970, by the workstation's clock.
    std::string station, systemVersion;
    protocol::Bytes identity;     ///< An encoded protocol::Identity.
    protocol::Bytes snapshot;     ///< An encoded state::Snapshot; empty if the station had no application.
    std::string signingKey;       ///< Of a local station.
    bool lacksNewerData = false;  ///< A unit keeps some aside. This is not stored.

    /// Control goes on meanwhile.
    static Backup of(const client::Target& target);
    static Backup load(const std::string& path);
    /// Only its owner may read the file, since it holds keys. It replaces only an earlier backup of the same station,
    /// and never one that has an application by one that has none or lacks newer data.
    void save(const std::string& path) const;
};

/// Refuses unless the station is blank and all of its units answer. Gives what will differ from the backup's station.
std::vector<Message> checkRecovery(const client::Target& target, const Backup& backup);

/// Gives the station the backup's certificate, keys and accounts, and then a warm start of its application. After a
/// failure it can be run again. The result is the target with the new certificate.
client::Target recover(const client::Target& target, const Backup& backup);

}  // namespace bumpless::upgrade
