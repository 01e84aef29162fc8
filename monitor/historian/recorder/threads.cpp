#include "monitor/historian/recorder/threads.h"

#include <pthread.h>

#include <algorithm>
#include <cmath>

namespace bumpless::trends {
namespace {

double processorMs() {
    timespec used{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return static_cast<double>(used.tv_sec) * 1e3 + static_cast<double>(used.tv_nsec) / 1e6;
}

}  // namespace

bool setUrgency(std::thread::native_handle_type thread, Urgency urgency) {
    const auto set = [&](int policy, int priority) {
        const sched_param parameters{priority};
        return pthread_setschedparam(thread, policy, &parameters) == 0;
    };
    // A nice value would not do for Background, since only a privileged thread can come back from one.
    if (urgency == Urgency::Background) return set(SCHED_BATCH | SCHED_RESET_ON_FORK, 0);
    // What a real-time thread starts, such as a new connection, is ordinary work.
    if (urgency > Urgency::Ordinary && set(SCHED_FIFO | SCHED_RESET_ON_FORK, static_cast<int>(urgency))) return true;
    return set(SCHED_OTHER | SCHED_RESET_ON_FORK, 0) && urgency == Urgency::Ordinary;
}

double rateMonotonicBound(std::size_t threads) {
    const auto m = static_cast<double>(threads);
    return threads == 0 ? 1 : m * (std::exp2(1 / m) - 1);
}

PeriodicThread::PeriodicThread(std::string name, Time period, Urgency urgency, std::function<void()> work)
    : name_(std::move(name)), period_(period), thread_(&PeriodicThread::loop, this, urgency, std::move(work)) {}

PeriodicThread::~PeriodicThread() {
    stopping_ = true;
    wakeup_.ring();
    thread_.join();
}

ThreadLoad PeriodicThread::load() const {
    const double elapsedMs = std::chrono::duration<double, std::milli>(Clock::now() - started_).count();
    return {name_,      period_,  realTime_, busyMs_ / std::max(elapsedMs, static_cast<double>(period_)),
            longestMs_, overruns_};
}

void PeriodicThread::loop(Urgency urgency, const std::function<void()>& work) {
    pthread_setname_np(pthread_self(), name_.c_str());
    realTime_ = setUrgency(pthread_self(), urgency) && urgency > Urgency::Ordinary;
    const std::chrono::milliseconds period(period_);
    for (Clock::time_point due = started_ + period; !stopping_; due += period) {
        work();
        const double busy = processorMs();
        longestMs_ = std::max<double>(longestMs_, busy - busyMs_);
        busyMs_ = busy;
        if (const auto late = Clock::now() - due; late > Clock::duration::zero()) {
            ++overruns_;
            due += (late / period + 1) * period;
        }
        while (!stopping_ && Clock::now() < due)
            wakeup_.waitUntil(std::chrono::nanoseconds(due.time_since_epoch()).count());
    }
    work();
}

}  // namespace bumpless::trends
