#pragma once

#include <deque>
#include <map>
#include <mutex>

#include "runtime/linux/controller/application/application.h"

namespace bumpless::controller {

/// Runs the active unit's scans again on a standby, from the very memory that they began with, and compares.
class Shadow {
public:
    /// Returns once every running core has been compared `scans` times, or at the first difference, or after 10 s. It
    /// does not wait for a core that is too slow for that, and names the tasks that it has not seen. Throws Refusal if
    /// `undisturbed` turns false, or a core that should have run could not be compared at all.
    protocol::ShadowRun run(Application& application, std::uint32_t scans, const std::function<bool()>& undisturbed);

    // For the thread that applies the active unit's changes.

    bool wanted() const { return wanted_ != nullptr; }
    void observe(const Application& application, const redundancy::CoreChange& change, const scan::Core& core);

private:
    struct Scan {
        std::uint32_t core = 0, task = 0;
        protocol::Bytes before, after;
        std::vector<scan::Assignment> forces;
    };

    std::optional<Scan> take();
    static void compare(Application& application, const Scan& scan, protocol::ShadowRun& result);

    std::mutex running_;
    std::atomic<const Application*> wanted_ = nullptr;
    os::PriorityMutex mutex_;
    std::map<std::uint32_t, Scan> begun_;
    std::deque<Scan> finished_;
};

}  // namespace bumpless::controller
