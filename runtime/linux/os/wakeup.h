#pragma once

#include <poll.h>

#include <span>

#include "runtime/linux/os/files.h"
#include "runtime/linux/os/real_time.h"

namespace bumpless::os {

/// Wakes one thread, which may be waiting for sockets as well. Ringing it neither blocks nor allocates.
class Wakeup {
public:
    Wakeup();

    void ring() const;
    /// Returns at a ring, at the deadline, or with true when `socket` is readable or closed. It may return early.
    bool waitUntil(Nanos deadline, int socket = -1) const;

    /// For awaitAny(), after which the thread calls reset().
    pollfd wanted() const { return {descriptor_.get(), POLLIN, 0}; }
    void reset() const;

private:
    Descriptor descriptor_;
};

void awaitAny(std::span<pollfd> wanted, Nanos deadline);

}  // namespace bumpless::os
