#pragma once

#include <iosfwd>
#include <stop_token>

#include "monitor/client/target.h"
#include "runtime/core/message.h"
#include "runtime/core/protocol/access.h"

namespace bumpless::client {

/// What was done at a station. Each unit records what it was asked itself.
struct AuditTrail {
    struct Entry : protocol::AuditEntry {
        std::string unit;
    };

    std::vector<Entry> entries;  ///< Oldest first.
    std::vector<Message> gaps;   ///< Why entries may be missing.
};

/// From that time on, of every unit that answers. Blocks, and throws client::Error if none does.
AuditTrail fetchAuditTrail(const Target& target, std::int64_t from = 0, const std::stop_token& stop = {});

void writeCsv(std::span<const AuditTrail::Entry> entries, std::ostream& out);

}  // namespace bumpless::client
