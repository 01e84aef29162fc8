#include "monitor/historian/archive/archive_lock.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>
#include <system_error>

#include "runtime/core/message_error.h"

namespace bumpless::trends {

ArchiveLock::ArchiveLock(const std::string& archive)
    : path_(std::filesystem::weakly_canonical(archive).string() + "-lock") {
    while (true) {
        descriptor_ = open(path_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (descriptor_ < 0) throw SystemError(errno, msg("cannot write %1", archive));
        if (flock(descriptor_, LOCK_EX | LOCK_NB) != 0) {
            close(descriptor_);
            throw ArchiveBusy(msg("another recorder is writing %1", archive));
        }
        struct stat status{};
        if (fstat(descriptor_, &status) != 0 || status.st_nlink > 0) return;
        close(descriptor_);  // its holder removed it just now
    }
}

ArchiveLock::~ArchiveLock() {
    unlink(path_.c_str());
    close(descriptor_);
}

}  // namespace bumpless::trends
