#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <thread>
#include <utility>

#include "runtime/linux/os/wakeup.h"

namespace bumpless::os {

/// A thread of normal priority that does a chore once in a while, and whenever it is woken.
class Periodic {
public:
    Periodic(const std::string& name, Nanos interval, std::function<void()> chore)
        : thread_([this, interval, work = std::move(chore)] {
              for (Nanos next = monotonicNow() + interval; wake_.waitUntil(next), !quit_;) {
                  next = monotonicNow() + interval;
                  work();
              }
          }) {
        nameThread(thread_, name);
    }

    ~Periodic() {
        quit_ = true;
        wake_.ring();
        thread_.join();
    }

    void wake() { wake_.ring(); }

private:
    Wakeup wake_;
    std::atomic<bool> quit_ = false;
    std::thread thread_;
};

}  // namespace bumpless::os
