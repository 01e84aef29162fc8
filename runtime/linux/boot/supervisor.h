#pragma once

#include <sys/types.h>

#include "runtime/core/message.h"
#include "runtime/linux/boot/api/messages.h"
#include "runtime/linux/boot/options.h"
#include "runtime/linux/boot/slots.h"

namespace bumpless::boot {

using Clock = std::chrono::steady_clock;

/// Keeps the runtime running, and goes back to the last good software when a candidate lets it down.
class Supervisor {
public:
    static constexpr Clock::duration kTick = std::chrono::milliseconds(50);

    Supervisor(unit::Folder folder, Slots& slots, const Options& options);

    /// Call it every kTick, and when a child ends. False if the runtime cannot work with the unit's folder.
    bool tick();
    /// Whether the runtime that was started has yet to answer on its port.
    bool awaitsAnswer() const { return child_ != 0 && phase_ == Phase::Starting; }
    void answered(pid_t child);
    pid_t child() const { return child_; }

    /// Stops the runtime, and starts none until start() or unattended().
    void hold();
    void start(const Software& software, bool onTrial);
    void trust() { onTrial_ = false; }
    /// Nobody drives the upgrade any more, so the unit must be fit to take over again.
    void unattended();
    void forgetFallback() { fallback_ = {}; }
    /// Also a runtime that has outlived an earlier boot program.
    void shutDown() { stopRuntime(); }

    void describeIn(Status& status) const;

private:
    void spawn();
    std::optional<int> reap();
    /// False if the runtime cannot work with the unit's folder.
    bool ended(int status);
    /// The software that runs or is about to, as the subject of a sentence.
    Message chosenSoftware();
    bool fallBack(Message cause);
    void stopRuntime();

    unit::Folder folder_;
    Slots& slots_;
    Clock::duration readyWithin_;
    pid_t child_ = 0;
    Phase phase_ = Phase::Starting;
    bool onTrial_ = false;
    int failedStarts_ = 0;
    Message fallback_;
    Clock::time_point startAt_;  // when the child started, or when the next one may
    Clock::duration backOff_{};
};

}  // namespace bumpless::boot
