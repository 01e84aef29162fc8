#pragma once

#include <string>

#include "runtime/core/message_error.h"

namespace bumpless::trends {

class ArchiveBusy : public MessageError {
public:
    using MessageError::MessageError;
};

/// Keeps a second recorder out of an archive. The system lets go of it when the process dies.
class ArchiveLock {
public:
    /// Throws ArchiveBusy if it is held.
    explicit ArchiveLock(const std::string& archive);
    ArchiveLock(const ArchiveLock&) = delete;
    ~ArchiveLock();

private:
    // A file of its own, because closing a descriptor of the archive would drop SQLite's locks on it.
    std::string path_;
    int descriptor_ = -1;
};

}  // namespace bumpless::trends
