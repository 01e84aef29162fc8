#include "runtime/linux/accounts/server/workers.h"

#include <algorithm>

namespace bumpless::accounts {

Workers::Workers(std::size_t count) {
    resting_.reserve(count);
    while (threads_.size() < count) threads_.emplace_back(&Workers::work, this);
}

void Workers::post(std::function<void()> task) {
    const std::lock_guard lock(mutex_);
    tasks_.push_back(std::move(task));
    if (resting_.empty()) return;
    resting_.back()->notify_one();
    resting_.pop_back();
}

void Workers::join() {
    std::unique_lock lock(mutex_);
    ending_ = true;
    for (std::condition_variable* bell : resting_) bell->notify_one();
    resting_.clear();
    lock.unlock();
    for (std::thread& thread : threads_) thread.join();
    threads_.clear();
}

void Workers::work() {
    std::condition_variable bell;
    std::unique_lock lock(mutex_);
    while (!ending_ || !tasks_.empty()) {
        if (tasks_.empty()) {
            resting_.push_back(&bell);
            bell.wait(lock, [&] { return std::ranges::count(resting_, &bell) == 0; });
            continue;
        }
        std::function<void()> task = std::move(tasks_.front());
        tasks_.pop_front();
        lock.unlock();
        task();
        task = nullptr;  // what it holds may post another as it goes
        lock.lock();
    }
}

}  // namespace bumpless::accounts
