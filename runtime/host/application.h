#pragma once

#include <atomic>
#include <deque>
#include <mutex>
#include <span>
#include <thread>
#include <vector>

#include "runtime/host/core_thread.h"
#include "runtime/protocol/messages.h"
#include "runtime/unit/folder.h"

namespace bumpless::host {

/// A loaded image with its threads. It starts stopped. Any thread may call it; a bad request throws Refusal.
class Application final : private scan::Clock {
public:
    Application(vm::Image image, const unit::Settings& settings);
    ~Application();

    protocol::ApplicationId identity() const { return image_.identity; }
    std::vector<protocol::CoreStatus> status();

    /// Sets the common clock to 0, and starts every core but those listed.
    void launch(std::span<const std::uint32_t> stoppedCores);
    void control(const protocol::Control& request);

    std::vector<protocol::Bytes> read(std::span<const scan::Range> ranges);
    void write(std::span<const scan::Assignment> values);
    void force(std::span<const scan::Assignment> values);
    void release(std::span<const scan::Range> ranges);
    void releaseAll();

    /// Refuses ranges that cannot be read with one request.
    void check(std::span<const scan::Range> ranges) const;
    /// Attaches the sampler to the core of its ranges, or detaches it.
    void setSampling(scan::Sampler& sampler, bool on);

private:
    struct Runner {
        Runner(const vm::Core& code, scan::SharedMemory& shared, scan::Clock& clock, scan::Limits limits,
               const std::atomic<Nanos>& epoch)
            : core(code, shared, clock, limits), thread(core, epoch) {}

        scan::Core core;
        CoreThread thread;
        bool realTime = false;
        std::optional<std::uint32_t> cpu;
    };
    using Forces = std::vector<scan::Assignment>;

    Nanos now() override { return monotonicNow() - epoch_; }
    void backOff() override;
    Nanos calendarZero() override { return epoch_ + calendarOffset(); }
    void tuneThreads();
    void watch();
    void check(std::span<const scan::Assignment> values) const;
    Forces forces() const;
    void changeForces(std::span<const scan::Range> released, std::span<const scan::Assignment> added);
    void awaitScans(std::span<const scan::Assignment> values);

    const vm::Image image_;
    scan::SharedMemory shared_;
    std::atomic<Nanos> epoch_ = 0;
    std::deque<Runner> runners_;
    std::mutex changingForces_;
    mutable std::mutex forcesMutex_;  // held only briefly, so that status never waits for a core
    Forces forces_;
    std::atomic<bool> quit_ = false;
    std::thread watchdog_;
};

}  // namespace bumpless::host
