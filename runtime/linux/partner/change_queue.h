#pragma once

#include <mutex>

#include "runtime/core/protocol/status.h"
#include "runtime/core/redundancy/node.h"
#include "runtime/linux/os/sockets.h"

namespace bumpless::controller {

/// The changes of all cores on their way to the standby, in one order, and how far the standby has got with them.
/// It is open only while there is a standby to write for.
class ChangeQueue {
public:
    using Position = std::uint64_t;

    explicit ChangeQueue(redundancy::Timing timing) : timing_(timing) {}

    // For scan threads too: these neither allocate nor wait without a bound.

    /// `write` appends at most `room` bytes. If they do not fit, the standby has fallen too far behind, and the
    /// queue closes.
    template <class Write>
    void append(std::size_t room, Write write) {
        if (!open_) return;
        if (!mutex_.lockWithin(timing_.patience() * kPatienceWithLock)) return close();
        const std::lock_guard lock(mutex_, std::adopt_lock);
        if (pending_.capacity() - pending_.size() < room) close();
        if (!open_) return;
        write(pending_);
        ++written_;
        news_.ring();
    }

    /// Waits until the standby has all that was appended, for at most a silence. After that nobody waits until it has
    /// caught up.
    bool await();
    /// Whether await() still holds its promise.
    bool standbyCurrent() const { return open_ && current_; }
    /// Whether the standby wants each core's memory before its program too.
    bool shadowed() const { return shadowed_; }

    // For the other threads.

    /// Starts an application's changes with `whole`, all of its state. `epoch` is that of its clock.
    void begin(const protocol::Bytes& whole, std::size_t capacity, Nanos epoch);
    /// Lets begin() open the queue, for a new standby.
    void reset();
    void close();
    bool isOpen() const { return open_; }
    bool hasFailed() const { return failed_; }

    struct Batch {
        Position position = 0;
        Nanos clock = 0;
        protocol::Bytes changes;
    };
    /// Moves what is pending into `batch`, and tells whether there was any.
    bool take(Batch& batch);
    void confirm(Position position, bool shadowed);
    const os::Wakeup& news() const { return news_; }

private:
    static constexpr int kPatienceWithLock = 5;

    const redundancy::Timing timing_;
    os::PriorityMutex mutex_;
    protocol::Bytes pending_;
    Nanos epoch_ = 0;
    std::atomic<Position> written_ = 0, confirmed_ = 0;
    std::atomic<bool> open_ = false, failed_ = true, current_ = false, shadowed_ = false;
    os::Wakeup news_;
    os::Chime progress_;
};

// The tags are the wire format, which two versions of the system software share.

void describe(auto& visit, ChangeQueue::Batch& batch) {
    visit(1, batch.position);
    visit(2, batch.clock);
    visit(3, batch.changes);
}

struct Confirmation {
    ChangeQueue::Position position = 0;
    bool shadowed = false;
};

void describe(auto& visit, Confirmation& confirmation) {
    visit(1, confirmation.position);
    visit(2, confirmation.shadowed);
}

}  // namespace bumpless::controller
