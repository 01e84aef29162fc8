#pragma once

// A unit that is a guest: its guest.json, and its other files on the host.

#include <optional>
#include <string>
#include <vector>

#include "runtime/linux/unit/folder.h"

namespace bumpless::guest {

inline constexpr std::size_t kVirtualCpus = 2;

using Cores = std::vector<unsigned>;

enum class Accelerator { Auto, Kvm, Emulation };

/// A network that is a bridge of the host.
struct Bridge {
    std::string name;
    std::string address;  ///< The guest's, as 10.1.0.1/24.
    std::string gateway;  ///< May be empty.
};

struct Forward {
    std::uint16_t hostPort = 0, guestPort = 0;
};

struct Settings {
    Accelerator accelerator = Accelerator::Auto;
    unsigned memoryMb = 512;
    std::optional<Cores> cores;  ///< One for each virtual CPU, or none. Without a value, free ones are chosen.
    unsigned priority = 50;      ///< 0 leaves QEMU's threads as they are.
    std::string image;           ///< The folder of another kernel and initramfs than ours.
    std::optional<Bridge> ot, it;
    std::vector<Forward> forwards;
};

inline std::string settingsFile(const unit::Folder& unit) { return unit.path + "/guest.json"; }
inline std::string diskFile(const unit::Folder& unit) { return unit.path + "/disk.img"; }
/// The files that the guest copies to its disk when it boots.
inline std::string givenFolder(const unit::Folder& unit) { return unit.path + "/given"; }

/// Throws std::runtime_error, naming the file and the setting. What the file lacks has its default.
Settings loadSettings(const unit::Folder& unit);

/// Writes the defaults, for the user to edit, unless there is a file.
void createSettings(const unit::Folder& unit);

bool isIpv4Address(const std::string& text);

/// As in "2, 3".
std::string listOf(const Cores& cores);

}  // namespace bumpless::guest
