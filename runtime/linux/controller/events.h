#pragma once

#include <deque>
#include <vector>

#include "runtime/core/message.h"
#include "runtime/core/protocol/status.h"
#include "runtime/linux/os/real_time.h"

namespace bumpless::controller {

/// What has happened to a unit, for its status and its log. Any thread may call.
class Events {
public:
    /// Never waits for the disk: the log gets it at the next flush().
    void add(Message text, bool abnormal = false);
    void flush();
    std::vector<protocol::Event> latest();

private:
    os::PriorityMutex mutex_;
    std::deque<protocol::Event> events_;
    std::size_t unlogged_ = 0;
};

}  // namespace bumpless::controller
