#include "runtime/linux/partner/change_queue.h"

namespace bumpless::controller {

bool ChangeQueue::await() {
    const Position position = written_;
    const auto settled = [&] { return confirmed_ >= position || !standbyCurrent(); };
    if (!progress_.waitPeriods(timing_.period, timing_.count, settled)) {
        current_ = false;
        progress_.ring();
        news_.ring();
    }
    return standbyCurrent();
}

void ChangeQueue::begin(const protocol::Bytes& whole, std::size_t capacity, Nanos epoch) {
    const std::lock_guard lock(mutex_);
    if (failed_) return;
    pending_.reserve(pending_.size() + capacity);
    pending_.insert(pending_.end(), whole.begin(), whole.end());
    epoch_ = epoch;
    ++written_;
    open_ = true;
    news_.ring();
}

void ChangeQueue::reset() {
    const std::lock_guard lock(mutex_);
    pending_ = {};
    open_ = failed_ = current_ = shadowed_ = false;
}

void ChangeQueue::close() {
    failed_ = true;
    open_ = false;
    progress_.ring();
    news_.ring();
}

bool ChangeQueue::take(Batch& batch) {
    const std::lock_guard lock(mutex_);
    if (failed_ || pending_.empty()) return false;
    batch.position = written_;
    batch.clock = os::monotonicNow() - epoch_;
    batch.changes.assign(pending_.begin(), pending_.end());
    pending_.clear();
    return true;
}

void ChangeQueue::confirm(Position position, bool shadowed) {
    confirmed_ = position;
    shadowed_ = shadowed;
    if (position == written_) current_ = true;
    progress_.ring();
}

}  // namespace bumpless::controller
