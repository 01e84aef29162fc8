#include "app/local_station/guest/libvirt.h"

#include <sstream>

#include "app/local_station/guest/tuning.h"
#include "runtime/core/message_error.h"

namespace bumpless::guest {
namespace {

std::string xmlEscaped(const std::string& text) {
    std::string result;
    for (const char letter : text) {
        if (static_cast<unsigned char>(letter) < ' ')
            throw MessageError(msg("libvirt cannot take the control characters in %1", text));
        const bool special = std::string_view("<>&'\"").find(letter) != std::string_view::npos;
        result += special ? "&#" + std::to_string(letter) + ";" : std::string(1, letter);
    }
    return result;
}

void writeTuning(std::ostream& xml, const Cores& cores, unsigned priority) {
    if (cores.empty()) return;
    xml << "  <cputune>\n";
    std::string all;
    for (std::size_t cpu = 0; cpu < cores.size(); ++cpu) {
        xml << "    <vcpupin vcpu='" << cpu << "' cpuset='" << cores[cpu] << "'/>\n";
        all += (cpu == 0 ? "" : ",") + std::to_string(cores[cpu]);
    }
    xml << "    <emulatorpin cpuset='" << all << "'/>\n";
    if (priority > 0) {
        xml << "    <vcpusched vcpus='0-" << kVirtualCpus - 1 << "' scheduler='fifo' priority='" << priority << "'/>\n"
            << "    <emulatorsched scheduler='fifo' priority='" << mainThreadPriority(priority) << "'/>\n";
    }
    xml << "  </cputune>\n";
}

void writeDevices(std::ostream& xml, const Machine& machine, const unit::Folder& place) {
    xml << "  <devices>\n"
        << "    <disk type='file' device='disk'>\n"
        << "      <driver name='qemu' type='raw' iothread='1'/>\n"
        << "      <source file='" << xmlEscaped(diskFile(place)) << "'/>\n"
        << "      <target dev='vda' bus='virtio'/>\n"
        << "    </disk>\n";
    for (const Interface& interface : machine.interfaces) {
        const std::string type = interface.bridge.empty() ? "network" : "bridge";
        xml << "    <interface type='" << type << "'>\n"
            << "      <source " << type << "='"
            << (interface.bridge.empty() ? networkName(interface.role) : interface.bridge) << "'/>\n"
            << "      <mac address='" << interface.mac << "'/>\n"
            << "      <model type='virtio'/>\n"
            << "    </interface>\n";
    }
    xml << "    <serial type='pty'><log file='" << xmlEscaped(place.log()) << "' append='on'/></serial>\n"
        << "    <rng model='virtio'><backend model='random'>/dev/urandom</backend></rng>\n"
        << "    <controller type='usb' model='none'/>\n"
        << "    <memballoon model='none'/>\n"
        << "  </devices>\n";
}

}  // namespace

std::string domainXml(const Machine& machine, const std::string& name, const Cores& cores, const unit::Folder& place) {
    const std::filesystem::path image = place.path;
    std::ostringstream xml;
    xml << "<domain type='" << (machine.kvm ? "kvm" : "qemu") << "'>\n"
        << "  <name>" << xmlEscaped(name) << "</name>\n"
        << "  <memory unit='MiB'>" << machine.settings.memoryMb << "</memory>\n"
        << "  <vcpu>" << kVirtualCpus << "</vcpu>\n"
        << "  <iothreads>1</iothreads>\n";
    writeTuning(xml, cores, machine.settings.priority);
    xml << "  <os>\n"
        << "    <type arch='x86_64' machine='q35'>hvm</type>\n"
        << "    <kernel>" << xmlEscaped(image / "vmlinuz") << "</kernel>\n"
        << "    <initrd>" << xmlEscaped(image / "initramfs") << "</initrd>\n"
        << "    <cmdline>" << machine.kernelArguments() << "</cmdline>\n"
        << "  </os>\n"
        << "  <sysinfo type='fwcfg'>\n";
    for (const auto& [file, content] : machine.given) {
        xml << "    <entry name='" << kGivenPrefix << file << "' file='" << xmlEscaped(givenFolder(place) + "/" + file)
            << "'/>\n";
    }
    xml << "  </sysinfo>\n"
        << "  <features><acpi/></features>\n";
    if (machine.kvm) xml << "  <cpu mode='host-passthrough'/>\n";
    writeDevices(xml, machine, place);
    xml << "</domain>\n";
    return xml.str();
}

std::string networkName(Interface::Role role) { return role == Interface::Role::It ? "bumpless-it" : "bumpless-ot"; }

std::string networkXml(Interface::Role role) {
    std::ostringstream xml;
    xml << "<network>\n"
        << "  <name>" << networkName(role) << "</name>\n"
        << "  <bridge stp='off'/>\n"
        << "  <ip address='" << (role == Interface::Role::It ? kItNetwork : kOtNetwork) << kHostNumber << "' prefix='"
        << kPrefixLength << "'/>\n"
        << "</network>\n";
    return xml.str();
}

}  // namespace bumpless::guest
