#include "app/local_station/guest/machine.h"

#include <array>
#include <cstdio>

#include "app/local_station/guest/host.h"
#include "runtime/core/bytecode/image.h"
#include "runtime/core/message_error.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/os/files.h"

namespace bumpless::guest {
namespace {

namespace fs = std::filesystem;
using Role = Interface::Role;

constexpr const char* kPartnerNetwork = "203.0.113.";
constexpr const char* kNameServerNumber = "3";
constexpr std::size_t kFirstGuestNumber = 11;

/// Made from the station's identity, so that it lasts and differs from those of other stations.
std::string macOf(const unit::Folder& unit, std::size_t index, Role role) {
    const std::string identity = os::readFile(unit.certificate()).value_or("");
    const std::uint64_t hash =
        bytecode::checksum({reinterpret_cast<const std::uint8_t*>(identity.data()), identity.size()});
    const auto byte = [&](int place) { return static_cast<unsigned>(hash >> 8 * place & 0xFF); };
    std::array<char, 32> mac{};
    std::snprintf(mac.data(), mac.size(), "52:%02x:%02x:%02x:%02x:%x%x", byte(0), byte(1), byte(2), byte(3),
                  static_cast<unsigned>(index), static_cast<unsigned>(role));
    return mac.data();
}

std::vector<Interface> interfacesOf(const std::vector<unit::Folder>& units, std::size_t index, Hypervisor hypervisor) {
    const Settings settings = loadSettings(units[index]);
    const auto on = [&](Role role, const std::string& network, const std::optional<Bridge>& bridge) {
        const std::string builtIn = network + std::to_string(kFirstGuestNumber + index) + "/" + kPrefixLength;
        return Interface{role, macOf(units[index], index, role), bridge ? bridge->address : builtIn,
                         bridge ? bridge->name : ""};
    };
    std::vector interfaces{on(Role::It, kItNetwork, settings.it), on(Role::Ot, kOtNetwork, settings.ot)};
    if (units.size() > 1 && hypervisor == Hypervisor::Ours && !settings.ot) {
        interfaces.push_back(on(Role::Partner, kPartnerNetwork, {}));
    }
    return interfaces;
}

/// In the words that the guest's init reads.
std::string networkScript(const Machine& machine, Hypervisor hypervisor) {
    const Settings& settings = machine.settings;
    std::string script, gateway;
    for (const Interface& interface : machine.interfaces) {
        script += "connect " + interface.mac + " " + interface.address + "\n";
        if (hypervisor != Hypervisor::Ours || !interface.bridge.empty() || interface.role == Role::Partner) continue;
        script += "carry-loopback " + interface.mac + "\n";
        if (interface.role != Role::Ot) continue;
        gateway = std::string(kOtNetwork) + kHostNumber;
        script += "share-loopback " + interface.host() + " " + gateway + "\n";
        script += std::string("name-server ") + kOtNetwork + kNameServerNumber + "\n";
    }
    for (const auto& bridge : {settings.ot, settings.it}) {
        if (bridge && !bridge->gateway.empty()) gateway = bridge->gateway;
    }
    return gateway.empty() ? script : script + "gateway " + gateway + "\n";
}

std::string partnersHost(const Machine& machine, const std::vector<unit::Folder>& units, std::size_t partner,
                         Hypervisor hypervisor) {
    const Interface ours = machine.interfaces.back(), theirs = interfacesOf(units, partner, hypervisor).back();
    const std::string own = settingsFile(machine.unit), other = settingsFile(units[partner]);
    if (ours.bridge.empty() != theirs.bridge.empty())
        throw MessageError(msg("%1 and %2 must both have ot, or neither", own, other));
    if (ours.host() == theirs.host()) throw MessageError(msg("%1 and %2 have the same ot.address", own, other));
    return theirs.host();
}

}  // namespace

std::string Machine::kernelArguments() const {
    const std::string common = "console=ttyS0 quiet panic=1 ipv6.disable=1 cryptomgr.notests";
    // An emulated processor has none of the flaws, and stalls of the host would make the kernel distrust its clock.
    return kvm ? common : common + " mitigations=off tsc=reliable no_timer_check";
}

Machine describeMachine(const std::vector<unit::Folder>& units, std::size_t index, Hypervisor hypervisor,
                        const fs::path& programs, std::uint16_t port, std::uint16_t bootPort) {
    const unit::Folder& unit = units.at(index);
    const Settings settings = loadSettings(unit);
    const auto onHost = unit::load<unit::Settings>(unit.settings());
    if (!onHost) throw MessageError(msg("%1 is missing", unit.settings()));
    const fs::path image = settings.image.empty() ? imageFolder(programs) : fs::path(settings.image);
    if (!holdsImage(image)) throw MessageError(msg("%1 holds no vmlinuz and initramfs", image.string()));
    const Message noKvm = hypervisor == Hypervisor::Ours ? whyNoKvm() : Message();
    if (settings.accelerator == Accelerator::Kvm && !noKvm.empty()) {
        throw MessageError(msg("%1 asks for KVM, but %2", settingsFile(unit), noKvm));
    }
    const bool kvm = settings.accelerator != Accelerator::Emulation && noKvm.empty();
    Machine machine{unit, settings, *onHost, image, kvm, interfacesOf(units, index, hypervisor), port, bootPort, {}};

    unit::Settings inGuest = *onHost;
    inGuest.listen = {machine.interfaces.front().host(), port};
    std::string& network = machine.given["network"] = networkScript(machine, hypervisor);
    if (inGuest.pair && units.size() > 1) {
        inGuest.pair->listen.hostName = machine.interfaces.back().host();
        inGuest.pair->partner.hostName = partnersHost(machine, units, 1 - index, hypervisor);
        network += "await-partner " + inGuest.pair->partner.hostName + "\n";
    }
    const auto give = [&](const fs::path& file, const std::string& content) {
        machine.given[file.filename()] = content;
    };
    give(unit.settings(), unit::textOf(inGuest));
    give(boot::endpointFile(unit), unit::textOf(Address{inGuest.listen.hostName, bootPort}));
    give(boot::optionsFile(unit), os::readFile(boot::optionsFile(unit)).value_or("{}"));
    for (const std::string& file :
         {unit.certificate(), unit.privateKey(), boot::trustedKeysFile(unit), startMarkFile(unit)}) {
        give(file, os::readFile(file).value_or("\n"));
    }
    return machine;
}

void writeGivenFiles(const Machine& machine, const unit::Folder& unit) {
    fs::create_directories(givenFolder(unit));
    for (const auto& [name, content] : machine.given) {
        os::StagedFile(givenFolder(unit) + "/" + name, content, os::StagedFile::Kind::Unsynced).commit();
    }
}

}  // namespace bumpless::guest
