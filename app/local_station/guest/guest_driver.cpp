#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>
#include <sstream>

#include "app/local_station/driver.h"
#include "app/local_station/guest/doctor.h"
#include "app/local_station/guest/guests.h"
#include "app/local_station/guest/qemu.h"
#include "app/local_station/guest/tuning.h"
#include "app/local_station/process/pair_ports.h"
#include "app/local_station/process/processes.h"
#include "app/local_station/station.h"
#include "app/local_station/units.h"
#include "runtime/linux/boot/api/records.h"
#include "runtime/linux/boot/api/unit_files.h"
#include "runtime/linux/boot/options.h"
#include "runtime/linux/unit/secrets.h"

namespace bumpless::station {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;
using guest::Remark;
using Level = Remark::Level;
using Lifelines = std::vector<std::optional<os::Descriptor>>;

constexpr std::uintmax_t kDiskSize = 1 << 30;
// An emulated guest falls silent for tens of milliseconds, as when it meets code that has yet to be translated.
constexpr std::uint32_t kEmulatedHeartbeatMs = 25, kEmulatedMissedHeartbeats = 8;

std::string remarksFile(const unit::Folder& unit) { return unit.path + "/tuning.txt"; }

/// The messages of that file, for translation. A station that an earlier release started has none.
struct Wordings {
    struct Item {
        Message message;
    };

    static std::string fileOf(const unit::Folder& unit) { return unit.path + "/tuning.messages"; }
    Message recall(const std::string& english) const {
        const auto found = std::ranges::find(items, english, [](const Item& each) { return each.message.english(); });
        return found != items.end() ? found->message : Message(english, {});
    }

    std::vector<Item> items;
};

void describe(auto& visit, Wordings::Item& item) { visit(1, item.message, 2); }
void describe(auto& visit, Wordings& wordings) { visit(1, wordings.items); }

int processOf(const unit::Folder& unit) { return os::lockHolder(unit.emulatorLock()); }

void createDisk(const unit::Folder& unit) {
    const std::string disk = guest::diskFile(unit), draft = disk + ".new";
    if (fs::exists(disk)) return;
    os::Descriptor::open(draft, O_WRONLY | O_CREAT | O_TRUNC);
    fs::resize_file(draft, kDiskSize);
    runToEnd({guest::kDiskFormatter, "-q", "-t", "ext4", "-E", "root_owner=0:0,lazy_journal_init=1", draft},
             unit.log());
    fs::rename(draft, disk);
}

/// Leaves alone what the user has set.
void slowHeartbeat(const unit::Folder& unit) {
    auto settings = unit::load<unit::Settings>(unit.settings());
    if (!settings || !settings->pair || fs::exists(guest::settingsFile(unit))) return;
    settings->pair->heartbeatMs = kEmulatedHeartbeatMs;
    settings->pair->missedHeartbeats = kEmulatedMissedHeartbeats;
    unit::save(unit.settings(), *settings);
}

/// Keeps two stations that start together from choosing the same cores. Any user can hold it, so the wait is bounded.
os::Descriptor takeHostsTurn() {
    os::Descriptor turn(open("/sys/devices/system/cpu", O_RDONLY | O_CLOEXEC));
    waitUntil(10s, [&] { return flock(turn.get(), LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; });
    return turn;
}

/// One unit on its way up.
struct Launch {
    std::size_t index;
    guest::Machine machine;
    guest::Assignment assignment = {};
};

/// Nothing is started until all of it is known to be possible.
std::vector<Launch> planLaunches(const std::vector<unit::Folder>& units, const fs::path& programs) {
    std::vector<Launch> launches;
    std::vector<guest::CoreWish> wishes;
    std::vector<std::uint16_t> ports;
    const auto choose = [&](std::uint16_t fixed, std::uint16_t last) {
        return ports.emplace_back(fixed != 0 ? fixed : freePort(last, ports));
    };
    for (std::size_t i = 0; i < units.size(); ++i) {
        const unit::Folder& unit = units[i];
        if (processOf(unit) != 0) continue;
        const std::uint16_t port =
            choose(unit::load<unit::Settings>(unit.settings()).value_or(unit::Settings{}).listen.port,
                   unit::load<Address>(unit.endpoint()).value_or(Address{}).port);
        const std::uint16_t bootPort = choose(boot::loadOptions(unit).port, boot::portIn(boot::endpointFile(unit)));
        launches.push_back({i, guest::describeMachine(units, i, guest::Hypervisor::Ours, programs, port, bootPort)});
        wishes.push_back({unit, launches.back().machine.settings.cores});
    }
    const auto assignments = guest::assignCores(wishes, guest::examineHost());
    for (std::size_t i = 0; i < launches.size(); ++i) launches[i].assignment = assignments[i];
    return launches;
}

/// Where clients find it.
void publishPorts(const guest::Machine& machine) {
    const std::string listen = machine.settings.it ? machine.interfaces.front().host() : machine.onHost.listen.hostName;
    const std::string host = listen == "0.0.0.0" ? kLoopback : listen;
    unit::save(machine.unit.endpoint(), Address{host, machine.port});
    unit::save(boot::endpointFile(machine.unit), Address{host, machine.bootPort});
}

os::Descriptor launchGuest(const Launch& planned) {
    const unit::Folder& unit = planned.machine.unit;
    fs::remove(remarksFile(unit));
    const std::vector<std::string> command = guest::prepareQemu(planned.machine);
    publishPorts(planned.machine);
    os::Descriptor lifeline = launch(command, unit.log());
    const auto hasCpus = [&] { return guest::virtualCpuThreads(processOf(unit)).size() == guest::kVirtualCpus; };
    waitUntil(60s, [&] { return hasClosed(lifeline) || hasCpus(); });
    if (hasCpus()) guest::pin(processOf(unit), planned.assignment.cores);
    return lifeline;
}

Remark remarkOnProcessor(const guest::Machine& machine) {
    if (machine.kvm) return {Level::Good, msg("Processor"), msg("KVM")};
    const bool asked = machine.settings.accelerator == guest::Accelerator::Emulation;
    return {
        Level::Warning, msg("Processor"),
        asked ? msg("emulation, not KVM, as guest.json asks") : msg("emulation, not KVM, as %1", guest::whyNoKvm())};
}

/// Only once it is up: a guest that boots keeps its cores busy for seconds.
void finishTuning(const Launch& planned) {
    const guest::Machine& machine = planned.machine;
    const int process = processOf(machine.unit);
    if (process == 0) return;
    guest::Remarks remarks{remarkOnProcessor(machine), guest::checkKernel(machine.image), planned.assignment.remark,
                           guest::raisePriority(process, machine.settings.priority, !planned.assignment.cores.empty())};
    if (machine.onHost.pair) remarks.push_back(guest::describeHeartbeat(*machine.onHost.pair));
    std::string lines;
    Wordings wordings;
    for (const auto& [level, topic, text] : remarks) {
        lines += toString(level) + ("\t" + topic.english()) + "\t" + text.english() + "\n";
        wordings.items.push_back({text});
    }
    os::StagedFile(Wordings::fileOf(machine.unit), os::asText(boot::pack(wordings)), os::StagedFile::Kind::Unsynced)
        .commit();
    os::StagedFile(remarksFile(machine.unit), lines, os::StagedFile::Kind::Unsynced).commit();
}

class GuestDriver final : public Driver {
public:
    Message missing(const fs::path& programs) const override {
        const guest::Remarks parts = guest::checkParts(programs);
        const auto lack = std::ranges::find(parts, Level::Missing, &Remark::level);
        return lack == parts.end() ? Message() : lack->text;
    }

    void prepare(const std::string& folder) const override {
        const std::vector<unit::Folder> units = unitsOf(folder);
        if (!isRunning(folder)) {
            if (!fs::exists(unit::credentialsFile(folder))) createUnits(folder);
            if (units.size() > 1) choosePairPorts(units[0], units[1]);
            const std::string mark = unit::randomSecret();
            for (const unit::Folder& unit : units)
                os::StagedFile(guest::startMarkFile(unit), mark, os::StagedFile::Kind::Unsynced).commit();
        }
        for (const unit::Folder& unit : units) {
            if (!guest::whyNoKvm().empty()) slowHeartbeat(unit);
            guest::createSettings(unit);
            createDisk(unit);
        }
        boot::provision(folder, units);
    }

    void start(const std::string& folder, const fs::path& programs) const override {
        const std::vector<unit::Folder> units = unitsOf(folder);
        std::optional turn = takeHostsTurn();
        const std::vector<Launch> launches = planLaunches(units, programs);
        try {
            Lifelines lifelines(units.size());
            for (const Launch& each : launches) lifelines[each.index].emplace(launchGuest(each));
            turn.reset();
            waitUntilReady(folder, lifelines, 180s);
        } catch (const std::runtime_error&) {
            std::ranges::for_each(launches, finishTuning);  // one unit may well control the plant without the other
            throw;
        }
        std::ranges::for_each(launches, finishTuning);
    }

    void stop(const std::string& folder) const override {
        for (const unit::Folder& unit : inStoppingOrder(folder)) {
            if (processOf(unit) != 0 && guest::pressPowerButton(unit))
                waitUntil(15s, [&] { return processOf(unit) == 0; });
            endHolder(unit.emulatorLock());
        }
    }

    bool isRunning(const std::string& folder) const override {
        return std::ranges::any_of(unitsOf(folder), [](const unit::Folder& unit) { return processOf(unit) != 0; });
    }
};

}  // namespace

const Driver& guestDriver() {
    static const GuestDriver driver;
    return driver;
}

guest::Remarks remarksOn(const std::string& folder) {
    guest::Remarks remarks;
    for (const unit::Folder& unit : unitsOf(folder)) {
        if (processOf(unit) == 0) continue;
        std::istringstream lines(os::readFile(remarksFile(unit)).value_or(""));
        Wordings wordings;
        protocol::FieldReader::read(boot::asBytes(os::readFile(Wordings::fileOf(unit)).value_or("")), wordings);
        for (std::string level, topic, text; getline(getline(getline(lines, level, '\t'), topic, '\t'), text);) {
            remarks.push_back({level == toString(Level::Good) ? Level::Good : Level::Warning,
                               msg("%1: %2", fs::path(unit.path).filename().string(), Message(topic, {})),
                               wordings.recall(text)});
        }
    }
    return remarks;
}

guest::Remarks doctor(const std::string& programFolder) {
    guest::Remarks remarks = guest::checkParts(programsIn(programFolder));
    std::ranges::move(guest::checkHost(), std::back_inserter(remarks));
    return remarks;
}

}  // namespace bumpless::station
