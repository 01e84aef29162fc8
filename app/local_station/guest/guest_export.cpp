#include <algorithm>

#include "app/local_station/guest/doctor.h"
#include "app/local_station/guest/guests.h"
#include "app/local_station/guest/libvirt.h"
#include "app/local_station/process/processes.h"
#include "app/local_station/station.h"
#include "app/local_station/units.h"
#include "runtime/core/message_error.h"
#include "runtime/linux/boot/options.h"

namespace bumpless::station {
namespace {

namespace fs = std::filesystem;
using Level = guest::Remark::Level;

constexpr std::uint16_t kUsualPort = 4840;
constexpr unsigned kFirstCore = 2;

/// The hypervisor's cores are not known here, so those that no guest.json names are counted up from kFirstCore.
std::vector<guest::Cores> coresFor(const std::vector<guest::Machine>& machines) {
    guest::Cores named;
    for (const guest::Machine& machine : machines) {
        std::ranges::copy(machine.settings.cores.value_or(guest::Cores{}), std::back_inserter(named));
    }
    std::vector<guest::Cores> all;
    unsigned next = kFirstCore;
    for (const guest::Machine& machine : machines) {
        guest::Cores& cores = all.emplace_back(machine.settings.cores.value_or(guest::Cores{}));
        for (; !machine.settings.cores && cores.size() < guest::kVirtualCpus; ++next) {
            if (std::ranges::count(named, next) == 0) cores.push_back(next);
        }
    }
    return all;
}

guest::Remark remarkOnCores(const std::vector<guest::Machine>& machines, const std::vector<guest::Cores>& cores,
                            std::size_t index) {
    const Message topic = msg("Cores");
    const std::string list = guest::listOf(cores[index]);
    if (list.empty()) return {Level::Warning, topic, msg("none of its own, and so no real-time priority")};
    if (!machines[index].settings.cores)
        return {Level::Warning, topic, msg("%1; name others in guest.json unless these are free there", list)};
    if (index > 0 && std::ranges::find_first_of(cores[index], cores[0]) != cores[index].end()) {
        return {Level::Warning, topic, msg("%1, which overlap its partner's; run them on different hypervisors", list)};
    }
    return {Level::Good, topic, Message::verbatim(list)};
}

void writeGuest(const guest::Machine& machine, const std::string& domain, const fs::path& output) {
    const fs::path name = fs::path(machine.unit.path).filename();
    const unit::Folder copy{output / name};
    guest::writeGivenFiles(machine, copy);
    // Unlike the standard library, this keeps the disk's holes.
    runToEnd({"cp", "--sparse=always", guest::diskFile(machine.unit), guest::diskFile(copy)}, machine.unit.log());
    for (const char* file : {"vmlinuz", "initramfs"}) fs::copy_file(machine.image / file, fs::path(copy.path) / file);
    os::replaceFile(copy.path + ".xml", domain);
    for (const guest::Interface& interface : machine.interfaces) {
        if (!interface.bridge.empty()) continue;
        os::replaceFile(output / (guest::networkName(interface.role) + ".xml"), guest::networkXml(interface.role));
    }
}

}  // namespace

guest::Remarks exportGuests(const std::string& folder, const std::string& output, const std::string& place,
                            const std::string& programFolder) {
    const std::optional<Kind> kind = kindOf(folder);
    if (kind != Kind::Vm && kind != Kind::VmPair)
        throw MessageError(msg("%1 is not a station of kind vm or vm-pair", folder));
    if (isRunning(folder)) throw MessageError(msg("stop %1 first, so that its disks can be copied whole", folder));
    if (fs::exists(output) && !fs::is_empty(output))
        throw MessageError(msg("%1 exists; choose a new or empty folder", output));

    const std::vector<unit::Folder> units = unitsOf(folder);
    std::vector<guest::Machine> machines;
    for (std::size_t i = 0; i < units.size(); ++i) {
        const std::uint16_t port =
            unit::load<unit::Settings>(units[i].settings()).value_or(unit::Settings{}).listen.port;
        machines.push_back(guest::describeMachine(units, i, guest::Hypervisor::Libvirt, programsIn(programFolder),
                                                  port != 0 ? port : kUsualPort, boot::loadOptions(units[i]).port));
    }
    const std::vector<guest::Cores> cores = coresFor(machines);
    guest::Remarks remarks;
    for (std::size_t i = 0; i < units.size(); ++i) {
        const guest::Machine& machine = machines[i];
        const std::string name = fs::path(units[i].path).filename();
        const std::string domain = guest::domainXml(machine, fs::canonical(folder).filename().string() + "-" + name,
                                                    cores[i], {(fs::absolute(place) / name).lexically_normal()});
        writeGuest(machine, domain, fs::absolute(output));
        guest::Remarks own{{Level::Good, msg("Address"),
                            Message::verbatim(machine.interfaces.front().host() + ":" + std::to_string(machine.port))},
                           remarkOnCores(machines, cores, i)};
        if (machine.onHost.pair) own.push_back(guest::describeHeartbeat(*machine.onHost.pair));
        for (const guest::Remark& each : own)
            remarks.push_back({each.level, msg("%1: %2", name, each.topic), each.text});
    }
    return remarks;
}

}  // namespace bumpless::station
