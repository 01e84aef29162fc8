#pragma once

// What this host offers to guests.

#include <filesystem>

#include "app/local_station/guest/settings.h"
#include "runtime/core/message.h"

namespace bumpless::guest {

/// A QEMU guest that runs here, ours or another's.
struct Neighbour {
    std::string name;  ///< Its unit's folder, or else what its hypervisor calls it.
    Cores cores;       ///< Those that its virtual CPUs are pinned to.
};

struct Host {
    Cores cores;     ///< That we may use, ascending.
    Cores isolated;  ///< Among those, the ones that the kernel keeps ordinary work off.
    std::vector<Neighbour> neighbours;
};

Host examineHost();

/// Empty if KVM can be used.
Message whyNoKvm();

/// The ids of a QEMU's threads that are virtual CPUs, in their order.
std::vector<int> virtualCpuThreads(int pid);

/// The first line of a file of the kernel's; empty if it cannot be read.
std::string firstLineOf(const std::filesystem::path& file);

/// Searches PATH, and the system's folders that an ordinary user's PATH lacks. Empty if there is none.
std::string findProgram(const std::string& name);

inline constexpr const char* kQemu = "qemu-system-x86_64";
inline constexpr const char* kDiskFormatter = "mke2fs";

/// Where our kernel and initramfs are, given the folder of the programs.
std::filesystem::path imageFolder(const std::filesystem::path& programs);
bool holdsImage(const std::filesystem::path& folder);
/// As in "6.1.0-18-rt-amd64"; empty if it is not known.
std::string kernelRelease(const std::filesystem::path& image);

}  // namespace bumpless::guest
