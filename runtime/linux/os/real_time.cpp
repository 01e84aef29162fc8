#include "runtime/linux/os/real_time.h"

#include <linux/futex.h>
#include <sched.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <atomic>
#include <climits>
#include <cstdlib>
#include <ctime>
#include <vector>

namespace bumpless::os {
namespace {

constexpr Nanos kSecond = 1000 * kMillisecond;

Nanos readClock(clockid_t clock) {
    timespec time{};
    clock_gettime(clock, &time);
    return time.tv_sec * kSecond + time.tv_nsec;
}

}  // namespace

timespec toTimespec(Nanos time) { return {time / kSecond, time % kSecond}; }

Nanos monotonicNow() { return readClock(CLOCK_MONOTONIC); }

Nanos calendarOffset() {
    static std::atomic<Nanos> offset = 0;
    const Nanos before = monotonicNow();
    const Nanos measured = readClock(CLOCK_REALTIME) - before;
    const Nanos doubt = monotonicNow() - before + kMillisecond;
    if (std::abs(measured - offset) > doubt) offset = measured;
    return offset;
}

void Chime::ring() {
    ++rings_;
    syscall(SYS_futex, &rings_, FUTEX_WAKE_PRIVATE, INT_MAX);
}

void Chime::sleep(std::uint32_t heard, Nanos deadline) {
    const timespec time = toTimespec(deadline);
    syscall(SYS_futex, &rings_, FUTEX_WAIT_BITSET_PRIVATE, heard, &time, nullptr, FUTEX_BITSET_MATCH_ANY);
}

PriorityMutex::PriorityMutex() {
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_setprotocol(&attributes, PTHREAD_PRIO_INHERIT);
    pthread_mutex_init(&mutex_, &attributes);
    pthread_mutexattr_destroy(&attributes);
}

bool PriorityMutex::lockWithin(Nanos limit) {
    // Older kernels time such a mutex by the calendar only.
    const timespec time = toTimespec(readClock(CLOCK_REALTIME) + limit);
    return pthread_mutex_timedlock(&mutex_, &time) == 0;
}

Urgency::Urgency(int priority, bool wanted) {
    const sched_param urgent{priority};
    raised_ = wanted && pthread_getschedparam(pthread_self(), &policy_, &parameters_) == 0 &&
              parameters_.sched_priority < priority && pthread_setschedparam(pthread_self(), SCHED_FIFO, &urgent) == 0;
}

Urgency::~Urgency() {
    if (raised_) pthread_setschedparam(pthread_self(), policy_, &parameters_);
}

Deference::Deference() {
    int policy = 0;
    if (pthread_getschedparam(pthread_self(), &policy, &parameters_) == 0 && parameters_.sched_priority > 1)
        pthread_setschedprio(pthread_self(), 1);
}

Deference::~Deference() {
    if (parameters_.sched_priority > 1) pthread_setschedprio(pthread_self(), parameters_.sched_priority);
}

void nameThread(std::thread& thread, const std::string& name) {
    constexpr std::size_t kLongestName = 15;
    pthread_setname_np(thread.native_handle(), name.substr(0, kLongestName).c_str());
}

bool makeRealTime(std::thread& thread, int priority) {
    const sched_param parameters{priority};
    return pthread_setschedparam(thread.native_handle(), priority > 0 ? SCHED_FIFO : SCHED_OTHER, &parameters) == 0;
}

std::optional<std::uint32_t> pinThread(pthread_t thread, std::uint32_t index) {
    cpu_set_t set;
    if (sched_getaffinity(0, sizeof set, &set) != 0) return std::nullopt;
    std::vector<std::uint32_t> allowed;
    for (std::uint32_t cpu = CPU_SETSIZE; cpu-- > 0;) {
        if (CPU_ISSET(cpu, &set)) allowed.push_back(cpu);
    }
    const std::uint32_t cpu = allowed[index % allowed.size()];
    CPU_ZERO(&set);
    CPU_SET(cpu, &set);
    if (pthread_setaffinity_np(thread, sizeof set, &set) != 0) return std::nullopt;
    return cpu;
}

Nanos processorTimeOf(std::thread& thread) {
    clockid_t clock{};
    return pthread_getcpuclockid(thread.native_handle(), &clock) == 0 ? readClock(clock) : 0;
}

}  // namespace bumpless::os
