#include "runtime/linux/controller/events.h"

#include <algorithm>
#include <mutex>
#include <utility>

#include "runtime/linux/os/log.h"

namespace bumpless::controller {

void Events::add(Message text, bool abnormal) {
    constexpr std::size_t kKept = 50;
    const std::lock_guard lock(mutex_);
    events_.push_back({(os::monotonicNow() + os::calendarOffset()) / kMillisecond, std::move(text), abnormal});
    if (events_.size() > kKept) events_.pop_front();
    unlogged_ = std::min(unlogged_ + 1, kKept);
}

void Events::flush() {
    std::unique_lock lock(mutex_);
    const std::vector<protocol::Event> fresh(events_.end() - std::exchange(unlogged_, 0), events_.end());
    lock.unlock();
    for (const protocol::Event& event : fresh) (event.abnormal ? os::logError : os::logInfo)(event.text.english());
}

std::vector<protocol::Event> Events::latest() {
    const std::lock_guard lock(mutex_);
    return {events_.begin(), events_.end()};
}

}  // namespace bumpless::controller
