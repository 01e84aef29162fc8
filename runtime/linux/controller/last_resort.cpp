#include "runtime/linux/controller/last_resort.h"

#include <unistd.h>

#include <csignal>
#include <cstdlib>

#include "runtime/linux/os/real_time.h"

namespace bumpless::controller {
namespace {

os::Chime summons;
std::atomic<bool> aborting = false;

void onAbort(int) {
    alarm(2);
    aborting = true;
    summons.ring();
    while (true) pause();
}

}  // namespace

LastResort::LastResort(std::function<void()> deed, bool realTime)
    : thread_([this, realTime, last = std::move(deed)] {
          const os::Urgency urgency(os::kWatchdogPriority, realTime);
          summons.waitUntil(INT64_MAX, [this] { return aborting || quit_; });
          if (!aborting) return;
          std::signal(SIGABRT, SIG_DFL);
          last();
          std::abort();
      }) {
    os::nameThread(thread_, "last-resort");
    std::signal(SIGABRT, onAbort);
}

LastResort::~LastResort() {
    std::signal(SIGABRT, SIG_DFL);
    quit_ = true;
    summons.ring();
    thread_.join();
}

}  // namespace bumpless::controller
