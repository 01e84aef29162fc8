#include "runtime/host/real_time.h"

#include <pthread.h>
#include <sched.h>
#include <sys/mman.h>

#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <ctime>
#include <vector>

namespace bumpless::host {
namespace {

constexpr Nanos kSecond = 1000 * kMillisecond;

Nanos readClock(clockid_t clock) {
    timespec time{};
    clock_gettime(clock, &time);
    return time.tv_sec * kSecond + time.tv_nsec;
}

}  // namespace

Nanos monotonicNow() { return readClock(CLOCK_MONOTONIC); }

Nanos calendarOffset() {
    static std::atomic<Nanos> offset = 0;
    const Nanos before = monotonicNow();
    const Nanos measured = readClock(CLOCK_REALTIME) - before;
    const Nanos doubt = monotonicNow() - before + kMillisecond;
    if (std::abs(measured - offset) > doubt) offset = measured;
    return offset;
}

bool Bell::waitUntil(Nanos deadline) {
    const timespec time{deadline / kSecond, deadline % kSecond};
    while (sem_clockwait(&semaphore_, CLOCK_MONOTONIC, &time) != 0) {
        if (errno != EINTR) return false;
    }
    return true;
}

void nameThread(std::thread& thread, const std::string& name) {
    constexpr std::size_t kLongestName = 15;
    pthread_setname_np(thread.native_handle(), name.substr(0, kLongestName).c_str());
}

bool makeRealTime(std::thread& thread, int priority) {
    const sched_param parameters{priority};
    return pthread_setschedparam(thread.native_handle(), SCHED_FIFO, &parameters) == 0;
}

std::optional<std::uint32_t> pinThread(std::thread& thread, std::uint32_t index) {
    cpu_set_t set;
    if (sched_getaffinity(0, sizeof set, &set) != 0) return std::nullopt;
    std::vector<std::uint32_t> allowed;
    for (std::uint32_t cpu = CPU_SETSIZE; cpu-- > 0;) {
        if (CPU_ISSET(cpu, &set)) allowed.push_back(cpu);
    }
    const std::uint32_t cpu = allowed[index % allowed.size()];
    CPU_ZERO(&set);
    CPU_SET(cpu, &set);
    if (pthread_setaffinity_np(thread.native_handle(), sizeof set, &set) != 0) return std::nullopt;
    return cpu;
}

void lockMemory() { mlockall(MCL_CURRENT | MCL_ONFAULT); }

}  // namespace bumpless::host
