#pragma once

// A guest as any hypervisor must build it.

#include <filesystem>
#include <map>

#include "app/local_station/guest/settings.h"

namespace bumpless::guest {

// The built-in networks have addresses that are reserved for documentation, so that they hide no device of a plant.
inline constexpr const char *kItNetwork = "192.0.2.", *kOtNetwork = "198.51.100.";
inline constexpr const char *kHostNumber = "1", *kPrefixLength = "24";

/// Under this name in QEMU's fw_cfg device, the guest finds the files that it is given.
inline constexpr const char* kGivenPrefix = "opt/bumpless/";

enum class Hypervisor { Ours, Libvirt };

struct Interface {
    /// Our built-in OT network reaches the plant through one interface, and the partner through another.
    enum class Role { It, Ot, Partner };

    Role role;
    std::string mac, address;
    std::string bridge;  ///< Empty on a built-in network.

    std::string host() const { return address.substr(0, address.find('/')); }
};

struct Machine {
    unit::Folder unit;
    Settings settings;
    unit::Settings onHost;
    std::filesystem::path image;
    bool kvm = false;
    std::vector<Interface> interfaces;         ///< The IT network's comes first.
    std::uint16_t port = 0, bootPort = 0;      ///< Of the runtime and the boot program, on the host as in the guest.
    std::map<std::string, std::string> given;  ///< Content by file name.

    std::string kernelArguments() const;
};

/// Throws std::runtime_error for settings that cannot work. `bootPort` may be 0, for any.
Machine describeMachine(const std::vector<unit::Folder>& units, std::size_t index, Hypervisor hypervisor,
                        const std::filesystem::path& programs, std::uint16_t port, std::uint16_t bootPort);

/// Writes `given` into the givenFolder() of `unit`.
void writeGivenFiles(const Machine& machine, const unit::Folder& unit);

/// A guest that finds a new mark runs the cores that an operator had stopped.
inline std::string startMarkFile(const unit::Folder& unit) { return unit.path + "/start-mark"; }

}  // namespace bumpless::guest
