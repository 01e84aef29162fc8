#pragma once

#include <atomic>
#include <functional>

#include "runtime/core/scan/core.h"

namespace bumpless::firmware {

/// The scan loop of one processor. It and the server share only plain loads and stores, which any two cores manage.
class Runner {
public:
    using Job = std::function<void()>;

    /// A scan that has run this long may be an endless loop.
    static constexpr std::uint32_t kStuckMs = 2000;

    constexpr explicit Runner(unsigned index) : index_(index) {}
    static Runner& of(unsigned core);

    // On its own processor

    [[noreturn]] void loop();
    void tick();

    // For the server

    /// Has the job done between two scans, unless the scan under way lasts longer than `patienceMs`.
    bool call(const Job& job, std::uint32_t patienceMs = kStuckMs);
    /// Has it run a single scan, and waits for that as call() does. The scan may outlast the wait.
    bool step();
    /// Gives it a core to scan, or with null takes its core away. This fails as call() does.
    bool assign(scan::Core* core, scan::Clock* clock);
    /// As of the latest scan or job. It does not wait for the one under way.
    scan::CoreReport report() const;

private:
    /// Returns how long there is nothing more to do.
    Nanos work();
    void publish();

    const unsigned index_;
    std::atomic<scan::Core*> core_ = nullptr;
    scan::Clock* clock_ = nullptr;
    bool stepWanted_ = false;
    std::atomic<const Job*> job_ = nullptr;
    std::atomic<bool> taking_ = false, done_ = false;
    std::atomic<std::uint32_t> turn_ = 0, busyMs_ = 0;  // the turn is odd during work
    std::uint32_t watchedTurn_ = 0;
    std::atomic<std::uint32_t> edition_ = 0;  // odd while the report changes
    scan::CoreReport report_;
};

}  // namespace bumpless::firmware
