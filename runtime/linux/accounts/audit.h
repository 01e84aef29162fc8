#pragma once

#include <mutex>

#include "runtime/core/message.h"
#include "runtime/core/protocol/access.h"
#include "runtime/linux/unit/folder.h"

namespace bumpless::accounts {

/// Milliseconds since 1970, UTC.
std::int64_t calendarNow();

/// A unit's audit trail, to which its runtime and its boot program both append. Any thread may call.
class Audit {
public:
    /// Each has room of its own, so that a flood of writes or of wrong passwords cannot push a download out.
    enum class Part : std::uint8_t { Changes, Writes, Refusals };
    static constexpr std::size_t kFilesInPart = 8, kFileSize = 2 << 20;

    explicit Audit(const unit::Folder& unit) : folder_(unit.path + "/audit") {}

    /// Stamps the entry with the time. A failure is logged and reported by fetch(): a full disk must not stop control.
    void record(Part part, const protocol::AuditEntry& entry);
    protocol::AuditPage fetch(const protocol::AuditWanted& wanted);

private:
    void append(Part part, const std::string& line) const;

    const std::string folder_;
    std::mutex mutex_;
    std::uint64_t lost_ = 0;
    Message cause_;
};

}  // namespace bumpless::accounts
