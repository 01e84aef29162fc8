#include "app/local_station/guest/qemu.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "app/local_station/guest/host.h"
#include "runtime/core/message_error.h"
#include "runtime/linux/os/files.h"

namespace bumpless::guest {
namespace {

using Role = Interface::Role;

/// QEMU's monitor reads from this with ".in", and writes to it with ".out". A socket's path could not be as long.
std::string monitorStem(const unit::Folder& unit) { return unit.path + "/monitor"; }

/// For the value of one of QEMU's options.
std::string escaped(const std::string& text) {
    std::string result;
    for (const char letter : text) result.append(letter == ',' ? 2 : 1, letter);
    return result;
}

std::string userNetwork(const std::string& network) {
    return "user,ipv6=off,net=" + network + "0/" + kPrefixLength + ",host=" + network + kHostNumber;
}

std::string itNetwork(const Machine& machine, const Interface& interface) {
    const std::string& host = machine.onHost.listen.hostName;
    if (!isIpv4Address(host)) {
        throw MessageError(
            msg("cannot use %1: a guest's listen.host must be an IPv4 address", machine.unit.settings()));
    }
    std::string backend = userNetwork(kItNetwork) + ",restrict=on";
    const auto forward = [&](std::uint16_t from, const std::string& address, std::uint16_t to) {
        backend += ",hostfwd=tcp:" + host + ":" + std::to_string(from) + "-" + address + ":" + std::to_string(to);
    };
    for (const std::uint16_t port : {machine.port, machine.bootPort}) forward(port, interface.host(), port);
    for (const Forward& each : machine.settings.forwards) forward(each.hostPort, "127.0.0.1", each.guestPort);
    return backend;
}

std::string backendOf(const Machine& machine, const Interface& interface) {
    if (!interface.bridge.empty()) return "bridge,br=" + interface.bridge;
    if (interface.role == Role::It) return itNetwork(machine, interface);
    if (interface.role == Role::Ot) return userNetwork(kOtNetwork);
    // Datagrams, so that a frozen partner loses frames as a cable would, and holds nothing up.
    const auto text = [](const Address& end) { return escaped(end.hostName) + ":" + std::to_string(end.port); };
    const unit::PairSettings& pair = machine.onHost.pair.value();
    return "socket,udp=" + text(pair.partner) + ",localaddr=" + text(pair.listen);
}

void prepareMonitor(const unit::Folder& unit) {
    const std::string input = monitorStem(unit) + ".in";
    std::filesystem::remove(input);
    if (mkfifo(input.c_str(), S_IRUSR | S_IWUSR) != 0) os::throwSystemError(msg("cannot make %1", input));
    os::Descriptor::open(monitorStem(unit) + ".out", O_WRONLY | O_CREAT | O_TRUNC);
}

}  // namespace

std::vector<std::string> prepareQemu(const Machine& machine) {
    const unit::Folder& unit = machine.unit;
    writeGivenFiles(machine, unit);
    prepareMonitor(unit);

    std::vector<std::string> command{findProgram(kQemu), "-nodefaults", "-no-user-config"};
    const auto add = [&](const std::string& option, const std::string& value) {
        command.insert(command.end(), {option, value});
    };
    add("-name", "bumpless,debug-threads=on");
    add("-pidfile", unit.emulatorLock());
    add("-machine", "q35,sata=off,smbus=off,i8042=off");
    add("-accel", machine.kvm ? "kvm" : "tcg,thread=multi,tb-size=256");
    add("-cpu", machine.kvm ? "host" : "Nehalem");
    add("-smp", std::to_string(kVirtualCpus));
    add("-m", std::to_string(machine.settings.memoryMb));
    add("-kernel", machine.image / "vmlinuz");
    add("-initrd", machine.image / "initramfs");
    add("-append", machine.kernelArguments());
    add("-display", "none");
    add("-serial", "stdio");
    add("-chardev", "pipe,id=monitor,path=" + escaped(monitorStem(unit)));
    add("-mon", "monitor");
    add("-object", "iothread,id=storage,poll-max-ns=0");
    add("-drive", "if=none,id=disk,format=raw,file.driver=file,file.filename=" + escaped(diskFile(unit)));
    add("-device", "virtio-blk-pci,drive=disk,iothread=storage");
    add("-device", "virtio-rng-pci");
    for (const Interface& interface : machine.interfaces) {
        const std::string id = "net" + std::to_string(static_cast<int>(interface.role));
        add("-netdev", backendOf(machine, interface) + ",id=" + id);
        add("-device", "virtio-net-pci,romfile=,netdev=" + id + ",mac=" + interface.mac);
    }
    for (const auto& [name, content] : machine.given) {
        add("-fw_cfg", "name=" + (kGivenPrefix + name) + ",file=" + escaped(givenFolder(unit) + "/" + name));
    }
    return command;
}

bool pressPowerButton(const unit::Folder& unit) {
    constexpr std::string_view kCommand = "system_powerdown\n";
    // Opened for reading too, so that a QEMU which ends just now causes no SIGPIPE.
    const os::Descriptor monitor(open((monitorStem(unit) + ".in").c_str(), O_RDWR | O_NONBLOCK | O_CLOEXEC));
    return write(monitor.get(), kCommand.data(), kCommand.size()) > 0;
}

}  // namespace bumpless::guest
