#pragma once

// The host's two measures that make a guest real-time: cores of its own, and priority.

#include "app/local_station/guest/host.h"
#include "app/local_station/guest/remark.h"

namespace bumpless::guest {

struct CoreWish {
    unit::Folder unit;
    std::optional<Cores> cores;  ///< As in Settings.
};

struct Assignment {
    Cores cores;  ///< Empty if it shares all of them.
    Remark remark;
};

/// One for each wish. Throws std::runtime_error if one names a core that the host lacks, or that another guest has.
std::vector<Assignment> assignCores(const std::vector<CoreWish>& wishes, const Host& host);

/// The host's cores that no guest has, best first, less one that is left to the host itself.
Cores freeCores(const Host& host);

/// Gives each virtual CPU one core, and QEMU's main thread all of them. Throws std::system_error.
void pin(int pid, const Cores& cores);

/// With cores of its own a guest gets SCHED_FIFO. Without, it gets only a lower nice value: a virtual CPU that spins
/// on a lock would keep the one that holds it off their common core for ever. The disk's threads get neither.
Remark raisePriority(int pid, unsigned priority, bool hasCores);

/// QEMU's main thread runs the guest's timers and networks, so it comes before the virtual CPUs.
constexpr unsigned mainThreadPriority(unsigned priority) { return priority + 1; }

}  // namespace bumpless::guest
