#pragma once

#include <array>
#include <condition_variable>
#include <deque>
#include <mutex>

#include "monitor/historian/recorder/threads.h"

namespace bumpless::trends {

enum class Priority { Export, History, Live };

/// The receiver and the reader. The receiver puts requests in a first-in first-out queue for each priority. The
/// reader serves the highest queue first, and inherits the priority of a more urgent request that arrives meanwhile.
class RequestServer {
public:
    struct State {
        std::array<std::size_t, 3> queued{};  ///< By priority.
        std::size_t held = 0;                 ///< Not ready yet.
        Priority readerPriority = Priority::History;
        std::uint64_t served = 0, inherited = 0;
    };

    RequestServer();
    /// No request may be under way.
    ~RequestServer();

    /// Has the reader do `work`, and returns or throws as that does. The receiver holds the request back until
    /// `ready`, which it asks after each recheck(), and ten times a second.
    void serve(Priority priority, const std::function<void()>& work, const std::function<bool()>& ready = {});

    /// Never waits.
    void recheck();

    State state() const;

private:
    struct Request;

    void receive();
    void read();
    void runReaderAt(Priority priority);

    mutable std::mutex mutex_;
    std::deque<Request*> arrived_;
    std::array<std::deque<Request*>, 3> queues_;
    State state_;
    bool reading_ = false, stopping_ = false;
    std::atomic<bool> holding_ = false;
    os::Wakeup arrival_;
    std::condition_variable queued_, finished_;
    std::thread reader_, receiver_;
};

}  // namespace bumpless::trends
