#include "runtime/linux/controller/application/core_thread.h"

#include <algorithm>
#include <utility>

#include "runtime/linux/os/memory.h"

namespace bumpless::controller {
namespace {

constexpr Nanos kLongestSleep = 60'000 * kMillisecond;

}  // namespace

CoreThread::CoreThread(scan::Core& core, const std::atomic<Nanos>& epoch, const std::atomic<Duty>& duty,
                       std::function<void()> afterWork)
    : core_(core), epoch_(epoch), duty_(duty), afterWork_(std::move(afterWork)), thread_([this] { loop(); }) {}

CoreThread::~CoreThread() {
    quit_ = true;
    wake();
    thread_.join();
}

bool CoreThread::call(const Job& job, Nanos limit) {
    const Nanos deadline = os::monotonicNow() + limit;
    if (!callers_.lockWithin(limit)) return false;
    const std::lock_guard lock(callers_, std::adopt_lock);
    job_ = &job;
    wake();
    const auto done = [this] { return jobDone_.exchange(false); };
    if (freed_.waitUntil(deadline, done)) return true;
    if (job_.exchange(nullptr) != nullptr) return false;
    while (!freed_.waitUntil(os::monotonicNow() + kLongestSleep, done)) {  // it has begun
    }
    return true;
}

bool CoreThread::tryHold() {
    User expected = User::Nobody;
    return user_.compare_exchange_strong(expected, User::Holder);
}

bool CoreThread::hold(Nanos deadline) {
    ++waitingHolders_;
    const bool held = freed_.waitUntil(deadline, [this] { return tryHold(); });
    --waitingHolders_;
    if (!held) wake();
    return held;
}

void CoreThread::release() {
    report_.publish(core_.report());
    user_ = User::Nobody;
    if (waitingHolders_ > 0) freed_.ring();
    wake();
}

void CoreThread::wake() {
    woken_ = true;
    alarm_.ring();
}

scan::CoreReport CoreThread::report() {
    const std::lock_guard lock(reportReaders_);
    return report_.get();
}

void CoreThread::loop() {
    os::touchStack();
    while (!quit_) {
        Nanos wakeAt = os::monotonicNow() + kLongestSleep;
        User expected = User::Nobody;
        if (waitingHolders_ == 0 && user_.compare_exchange_strong(expected, User::Thread)) {
            ++turn_;
            wakeAt = std::min(wakeAt, work());
            ++turn_;
            user_ = User::Nobody;
            if (waitingHolders_ > 0) freed_.ring();
        }
        alarm_.waitUntil(wakeAt, [this] { return woken_.exchange(false); });
    }
}

/// Scans and jobs take turns, so neither can starve the other. Returns when there is more to do.
Nanos CoreThread::work() {
    const Duty duty = duty_;
    const bool scanned = duty == Duty::Lead && core_.scan();
    if (duty != Duty::Idle) core_.sample();
    const Job* job = job_.exchange(nullptr);
    if (job) (*job)(core_);
    afterWork_();
    if (scanned || job) report_.publish(core_.report());
    if (job) {
        jobDone_ = true;
        freed_.ring();
    }

    const Nanos now = os::monotonicNow() - epoch_, latest = now + kLongestSleep;
    const Nanos sample = duty == Duty::Idle ? latest : std::min(core_.nextSample().value_or(latest), latest);
    // A follower's overdue sample is waiting for the active unit's scan, whose arrival wakes the thread.
    if (duty != Duty::Lead) return epoch_ + (sample > now ? sample : now + kMillisecond);
    return epoch_ + std::min(core_.nextDue().value_or(latest), sample);
}

}  // namespace bumpless::controller
