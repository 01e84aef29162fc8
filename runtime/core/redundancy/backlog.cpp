#include "runtime/core/redundancy/backlog.h"

#include <algorithm>

namespace bumpless::redundancy {

void Backlog::append(const protocol::Bytes& entry) {
    append(entry.size(), [&](protocol::Bytes& out) { out.insert(out.end(), entry.begin(), entry.end()); });
}

void Backlog::giveUp() {
    if (current_.exchange(false) && open_) lapse_ = Lapse::Late;
    hasProgress();
    hasNews();
}

void Backlog::overflow() {
    if (open_) lapse_ = Lapse::Overflow;
    close();
}

void Backlog::reserve(std::size_t capacity) {
    if (const std::lock_guard guard(*this); pending_.capacity() >= capacity) return;
    protocol::Bytes larger(capacity);
    const std::lock_guard guard(*this);
    if (pending_.capacity() >= capacity) return;
    larger.assign(pending_.begin(), pending_.end());
    pending_.swap(larger);
}

void Backlog::begin(const protocol::Bytes& whole, std::size_t room, Nanos epoch) {
    const std::lock_guard guard(*this);
    if (failed_) return;
    // Usually reserve() has seen to this.
    pending_.reserve(std::max(room, pending_.size() + whole.size() + room / 2));
    pending_.insert(pending_.end(), whole.begin(), whole.end());
    epoch_ = epoch;
    opening_ = ++written_;
    open_ = true;
    hasNews();
}

void Backlog::resume(Nanos epoch) {
    const std::lock_guard guard(*this);
    pending_.clear();
    epoch_ = epoch;
    confirmed_ = written_.load();
    failed_ = shadowed_ = false;
    open_ = current_ = true;
}

void Backlog::reset() {
    const std::lock_guard guard(*this);
    pending_.clear();
    open_ = failed_ = current_ = shadowed_ = false;
}

void Backlog::close() {
    failed_ = true;
    open_ = false;
    hasProgress();
    hasNews();
}

bool Backlog::take(Batch& batch, Nanos now) {
    // A scan may be waiting for the lock, so new memory is touched without it.
    std::size_t expected = 0;
    if (const std::lock_guard guard(*this); pending_.size() > batch.changes.capacity()) expected = pending_.size();
    if (expected > 0) batch.changes.resize(expected + expected / 8);
    const std::lock_guard guard(*this);
    if (failed_ || pending_.empty()) return false;
    batch.position = written_;
    batch.clock = now - epoch_;
    batch.changes.assign(pending_.begin(), pending_.end());
    pending_.clear();
    return true;
}

void Backlog::confirm(const Confirmation& confirmation) {
    confirmed_ = confirmation.position;
    shadowed_ = confirmation.shadowed;
    if (confirmation.position == written_) current_ = true;
    hasProgress();
}

}  // namespace bumpless::redundancy
