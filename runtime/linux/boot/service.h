#pragma once

#include <mutex>

#include "runtime/linux/boot/supervisor.h"
#include "runtime/linux/os/files.h"

namespace bumpless::boot {

/// What the boot program does for its clients. Any thread may call it.
///
/// One client at a time has the claim on the unit. It ends with that client's connection or when the client falls
/// silent, so no lock outlives a workstation.
class Service {
public:
    /// What belongs to one connection.
    struct Caller {
        std::string upload, download;
    };

    Service(const unit::Folder& folder, std::string name, const Options& options, const std::string& version);

    /// Throws std::runtime_error to refuse.
    protocol::Bytes serve(Caller& caller, const protocol::Frame& frame);
    void hungUp(const Caller& caller);

    /// As Supervisor::tick().
    bool tick();
    void shutDown();

private:
    struct Claim {
        const Caller* caller;
        std::string token, who;
        Clock::time_point renewed;
        os::Descriptor lock;
    };

    void tryToClaim(const Caller& caller, const Request& request);
    void release();
    void saveJournal(const StoredJournal& journal);
    void loadPart(Caller& caller, const Part& part);
    Part fetchPart(Caller& caller, const Request& request);
    Status status(const Caller& caller);

    const unit::Folder folder_;
    const std::string name_;
    const Options options_;
    std::mutex mutex_;
    Slots slots_;
    Supervisor supervisor_;
    std::optional<Claim> claim_;
    StoredJournal journal_;
};

}  // namespace bumpless::boot
