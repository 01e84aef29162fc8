#pragma once

#include <atomic>
#include <mutex>

#include "runtime/core/nanos.h"
#include "runtime/core/protocol/status.h"

namespace bumpless::redundancy {

using Position = std::uint64_t;

struct Batch {
    Position position = 0;
    Nanos clock = 0;  ///< The application's.
    protocol::Bytes changes;
};

struct Confirmation {
    Position position = 0;
    bool shadowed = false;
};

/// Why the standby has stopped being current.
enum class Lapse : std::uint8_t {
    None,
    Late,      ///< It did not confirm a scan in time.
    Overflow,  ///< It fell behind by more than there is room for.
};

/// The changes of all cores on their way to the standby, in one order, and how far the standby has got with them.
/// It is open only while there is a standby to write for. Any thread may call, given a lock.
class Backlog {
public:
    // For scan threads too: these neither allocate nor wait without a bound.

    /// `write` appends at most `room` bytes. If they do not fit, the backlog closes.
    template <class Write>
    void append(std::size_t room, Write write) {
        if (!open_) return;
        if (!lockSoon()) return overflow();
        const std::lock_guard guard(*this, std::adopt_lock);
        if (pending_.capacity() - pending_.size() < room) overflow();
        if (!open_) return;
        write(pending_);
        ++written_;
        hasNews();
    }
    void append(const protocol::Bytes& entry);

    Position written() const { return written_; }
    /// Whether outputs that follow from the changes up to there may leave.
    bool isSettled(Position position) const { return confirmed_ >= position || !standbyCurrent(); }
    /// For how many heartbeats outputs wait. The start of a generation takes the standby longer than a scan.
    std::uint32_t periodsToWait(std::uint32_t silence) const { return confirmed_ < opening_ ? 3 * silence : silence; }
    /// Outputs have waited long enough. None waits again until the standby has caught up.
    void giveUp();
    /// Whether the standby has every scan whose outputs have left.
    bool standbyCurrent() const { return open_ && current_; }
    /// Whether the standby wants each core's memory before its program too.
    bool shadowed() const { return shadowed_; }

    // For the other threads.

    /// Makes room in memory that is really there, so that no scan has to wait for it. Do this before begin().
    void reserve(std::size_t capacity);
    /// Starts an application's changes with `whole`, all of its state. `room` is for two scans of each
    /// core. `epoch` is the time at which its clock read 0.
    void begin(const protocol::Bytes& whole, std::size_t room, Nanos epoch);
    /// Opens it for a standby that has the very state from which this unit goes on.
    void resume(Nanos epoch);
    /// Lets begin() open it, for a new standby.
    void reset();
    void close();
    bool isOpen() const { return open_; }
    bool hasFailed() const { return failed_; }
    /// Why the standby last stopped being current, if that was for want of speed. Asking forgets it.
    Lapse takeLapse() { return lapse_.exchange(Lapse::None); }

    /// Moves what is pending into `batch`, and tells whether there was any.
    bool take(Batch& batch, Nanos now);
    void confirm(const Confirmation& confirmation);

    virtual void lock() {}
    virtual void unlock() {}

protected:
    ~Backlog() = default;

    virtual bool lockSoon() { return true; }
    /// For whoever sends the changes, and for those who wait for the standby.
    virtual void hasNews() {}
    virtual void hasProgress() {}

private:
    void overflow();

    protocol::Bytes pending_;
    Nanos epoch_ = 0;
    std::atomic<Position> written_ = 0, confirmed_ = 0, opening_ = 0;
    std::atomic<bool> open_ = false, failed_ = true, current_ = false, shadowed_ = false;
    std::atomic<Lapse> lapse_ = Lapse::None;
};

// The tags are the wire format, which two versions of the system software share.

void describe(auto& visit, Batch& batch) {
    visit(1, batch.position);
    visit(2, batch.clock);
    visit(3, batch.changes);
}

void describe(auto& visit, Confirmation& confirmation) {
    visit(1, confirmation.position);
    visit(2, confirmation.shadowed);
}

}  // namespace bumpless::redundancy
