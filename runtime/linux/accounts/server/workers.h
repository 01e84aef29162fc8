#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace bumpless::accounts {

/// Threads that take tasks. The one that rested last goes first: each thread that works keeps some stack and a cache
/// of the allocator's, so a pool that took turns would grow for hours.
class Workers {
public:
    explicit Workers(std::size_t count);
    ~Workers() { join(); }

    void post(std::function<void()> task);
    /// Finishes what has been posted. Later tasks never run.
    void join();

private:
    void work();

    std::mutex mutex_;
    std::deque<std::function<void()>> tasks_;
    std::vector<std::condition_variable*> resting_;
    bool ending_ = false;
    std::vector<std::thread> threads_;
};

}  // namespace bumpless::accounts
