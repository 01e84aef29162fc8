#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "runtime/core/bytecode/image.h"
#include "runtime/core/io_plan/health.h"
#include "runtime/core/protocol/status.h"

namespace bumpless::io {

/// What field I/O needs from the controller. Its own threads make these calls.
struct Hooks {
    /// Asked just before each write to a device, so it must be quick. While it is false, as for a unit that wakes
    /// from a freeze, outputs wait and reads go on. Empty means true.
    std::function<bool()> mayControl = {};
    /// A device has answered a request or a connection that began at this CLOCK_MONOTONIC time, in nanoseconds.
    std::function<void(std::int64_t)> reached = {};

    /// For the server's clients, with ranges inside %I, %Q and %M. An exception refuses the request.
    std::function<std::vector<protocol::Bytes>(std::span<const protocol::Range>)> read = {};
    std::function<void(std::span<const protocol::Assignment>)> write = {};

    int priority = 0;  ///< Of the device threads, under SCHED_FIFO; 0 leaves them as they are.
};

/// The Modbus devices and the server of one application, each on its own threads. It connects and polls from the
/// start, so that a standby is ready, but writes and serves only while it is active.
class FieldIo {
public:
    /// `plan` is as io::encode gives it, and may be empty. Throws std::runtime_error if it does not fit the image.
    FieldIo(std::span<const std::uint8_t> plan, const bytecode::Image& image, Hooks hooks);
    /// Waits for the server's clients to leave Hooks::read and Hooks::write. Sends nothing more: see drain().
    ~FieldIo();

    // These three neither allocate nor wait. For each core, one thread at a time may call them.

    /// In the precycle, before forces: brings the core's %I area up to date.
    void readInputs(std::uint32_t core, std::span<std::uint8_t> inputs);
    /// Queues the control signal of a task, by its index in bytecode::Core::tasks, from the core's %Q area or a copy of
    /// it.
    void sendOutputs(std::uint32_t core, std::uint32_t task, std::span<const std::uint8_t> outputs);
    /// Once, when a core stops or faults, and when a unit with such a core becomes active.
    void sendSafeOutputs(std::uint32_t core);

    /// Any thread; returns at once. It starts inactive. False discards all that is queued, and gives up
    /// a write that is on its way, so that the kernel does not send it again.
    void setActive(bool active);

    /// Any thread; returns at once. Has each device answer a read now, connecting first if need be.
    void probe();
    /// Any thread; returns at once. Resets each connection with a request on its way, and gives up that request.
    void abortPending();

    struct Reach {
        std::uint32_t devices = 0;
        std::uint32_t reached = 0;  ///< Those that answer.
        std::uint32_t served = 0;   ///< Those that refuse nothing either.
        std::uint32_t longestTimeoutMs = 0;
    };
    /// Any thread; returns at once.
    Reach reach() const;

    /// For a runtime that is about to die: has the safe values written, whatever the cores do, and waits for that.
    void failSafe(std::chrono::nanoseconds limit);

    /// Waits until every device that is online has confirmed what is queued, and tells whether they all did in time.
    /// Call it before another unit or application takes over, and before a clean exit.
    bool drain(std::chrono::nanoseconds limit);

    /// Any thread but a scan thread.
    std::vector<Health> health() const;

private:
    struct Parts;
    std::unique_ptr<Parts> parts_;
};

}  // namespace bumpless::io
