#pragma once

#include <atomic>
#include <mutex>
#include <optional>

#include "runtime/core/message.h"
#include "runtime/core/state/retained.h"
#include "runtime/linux/os/periodic.h"
#include "runtime/linux/unit/folder.h"

namespace bumpless::controller {

class Application;
class Events;

/// Keeps a unit's retained data in two files. One is replaced at each save and never waits for the disk, so it is
/// fresh after a crash however busy the disk is. The other follows as fast as the disk confirms, for a power cut.
class RetainStore {
public:
    /// Reads the newer of the files that are whole.
    RetainStore(unit::Folder folder, Events& events);
    ~RetainStore();

    state::RetainedData data();
    std::uint64_t revision() const { return revision_; }
    /// Why the data is not being saved, if it is not.
    Message problem();

    /// Told whether the values have changed, it gives the standing to save with them, or nothing to save nothing.
    using Annotate = std::function<std::optional<protocol::Bytes>(bool changed)>;
    /// Saves the application's values if they have changed. The revision then exceeds `seen` by at least `step`.
    /// Without an application it saves only a change of the standing.
    void save(Application* application, const Annotate& annotate, std::uint64_t seen, std::uint64_t step = 1);
    /// For a cold start.
    void forget();

private:
    void makeDurable();
    void write(const std::string& path, const std::string& content, bool durable);

    const unit::Folder folder_;
    Events& events_;
    os::PriorityMutex saving_;
    state::RetainedData data_;
    bool unsaved_ = false;
    std::atomic<std::uint64_t> revision_ = 0;
    os::PriorityMutex mutex_;  // for these two, and never held while waiting
    std::string notYetDurable_;
    Message problems_[2];
    std::optional<os::Periodic> flusher_;
};

}  // namespace bumpless::controller
