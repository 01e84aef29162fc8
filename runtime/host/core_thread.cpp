#include "runtime/host/core_thread.h"

#include <algorithm>

namespace bumpless::host {
namespace {

constexpr Nanos kLongestSleep = 60'000 * kMillisecond;

}  // namespace

CoreThread::CoreThread(scan::Core& core, const std::atomic<Nanos>& epoch)
    : core_(core), epoch_(epoch), thread_([this] { loop(); }) {}

CoreThread::~CoreThread() {
    quit_ = true;
    wake_.ring();
    thread_.join();
}

void CoreThread::call(const Job& job) {
    const std::lock_guard lock(callers_);
    job_ = &job;
    wake_.ring();
    do {
        jobDone_.waitUntil(monotonicNow() + kLongestSleep);
    } while (job_ != nullptr);
}

scan::CoreReport CoreThread::report() {
    const std::lock_guard lock(reportReaders_);
    return report_.get();
}

void CoreThread::loop() {
    // Scans and jobs take turns, so neither can starve the other.
    while (!quit_) {
        const bool scanned = core_.scan();
        core_.sample();
        const Job* job = job_;
        if (job) (*job)(core_);
        if (scanned || job) report_.publish(core_.report());
        if (job) {
            job_ = nullptr;
            jobDone_.ring();
        }
        const Nanos latest = monotonicNow() - epoch_ + kLongestSleep;
        wake_.waitUntil(epoch_ +
                        std::min({core_.nextDue().value_or(latest), core_.nextSample().value_or(latest), latest}));
    }
}

}  // namespace bumpless::host
