#include "runtime/linux/os/wakeup.h"

#include <sys/eventfd.h>

#include <algorithm>
#include <array>

namespace bumpless::os {

Wakeup::Wakeup() : descriptor_(eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)) {
    if (descriptor_.get() < 0) throwSystemError(msg("cannot make an event descriptor"));
}

void Wakeup::ring() const { eventfd_write(descriptor_.get(), 1); }

bool Wakeup::waitUntil(Nanos deadline, int socket) const {
    std::array watched{wanted(), pollfd{socket, POLLIN, 0}};
    awaitAny(watched, deadline);
    if (watched[0].revents != 0) reset();
    return watched[1].revents != 0;
}

void Wakeup::reset() const {
    eventfd_t rings = 0;
    eventfd_read(descriptor_.get(), &rings);
}

void awaitAny(std::span<pollfd> wanted, Nanos deadline) {
    const timespec timeout = toTimespec(std::max<Nanos>(deadline - monotonicNow(), 0));
    ppoll(wanted.data(), wanted.size(), &timeout, nullptr);
}

}  // namespace bumpless::os
