#include "runtime/drivers/modbus/threads.h"

#include <poll.h>
#include <pthread.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <system_error>

namespace bumpless::io {

void setUpThread(std::thread& thread, const char* name, int priority) {
    pthread_setname_np(thread.native_handle(), name);
    const sched_param parameters{priority};
    pthread_setschedparam(thread.native_handle(), priority > 0 ? SCHED_FIFO : SCHED_OTHER, &parameters);
}

Wakeup::Wakeup() : event_(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
    if (event_ < 0) throw std::system_error(errno, std::generic_category(), "cannot set up field I/O");
}

Wakeup::~Wakeup() { close(event_); }

void Wakeup::ring() const { eventfd_write(event_, 1); }

bool Wakeup::wait(int socket, std::int64_t deadlineNs) const {
    constexpr std::int64_t kSecond = 1000 * kNsPerMs;
    const std::int64_t left = std::max<std::int64_t>(deadlineNs - nowNs(), 0);
    const timespec timeout{left / kSecond, left % kSecond};
    std::array<pollfd, 2> watched{{{event_, POLLIN, 0}, {socket, POLLIN, 0}}};
    ppoll(watched.data(), watched.size(), &timeout, nullptr);
    if (eventfd_t rings = 0; watched[0].revents != 0) eventfd_read(event_, &rings);
    return watched[1].revents != 0;
}

}  // namespace bumpless::io
