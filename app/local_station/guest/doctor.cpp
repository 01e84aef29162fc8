#include "app/local_station/guest/doctor.h"

#include <sched.h>

#include <algorithm>
#include <future>

#include "app/local_station/guest/tuning.h"

namespace bumpless::guest {
namespace {

using Level = Remark::Level;

Remark judge(const Message& topic, bool good, const Message& ifSo, const Message& ifNot) {
    return {good ? Level::Good : Level::Warning, topic, good ? ifSo : ifNot};
}

Remark checkProgram(const Message& topic, const std::string& name, const std::string& package) {
    const std::string path = findProgram(name);
    if (path.empty())
        return {Level::Missing, topic,
                msg("%1 is not installed; './dev target vm' adds it, and so does 'apt install %2'", name, package)};
    return {Level::Good, topic, Message::verbatim(path)};
}

Remark checkCores(const Host& host) {
    const std::size_t room = freeCores(host).size() / kVirtualCpus;
    const std::string count = std::to_string(host.cores.size());
    return judge(msg("Cores"), room > 0,
                 room == 1 ? msg("%1, enough for %2 more guest", count, room)
                           : msg("%1, enough for %2 more guests", count, room),
                 msg("%1, too few for another guest to have two of its own beside one for the host", count));
}

/// Tried on a thread that ends at once, since limits, capabilities and control groups all have a say.
Remark checkPriority() {
    const sched_param wanted{static_cast<int>(mainThreadPriority(Settings{}.priority))};
    const bool allowed =
        std::async(std::launch::async, [&] { return sched_setscheduler(0, SCHED_FIFO, &wanted) == 0; }).get();
    return judge(msg("Priority"), allowed, msg("this user may give threads real-time priority"),
                 msg("this user may not give threads real-time priority; set an rtprio limit of %1 or more in "
                     "/etc/security/limits.conf",
                     wanted.sched_priority));
}

Remark checkNeighbour(const Neighbour& guest, const Host& host) {
    if (guest.cores.empty()) return {Level::Warning, msg("Guest"), msg("%1 has no cores of its own", guest.name)};
    const auto rival = std::ranges::find_if(host.neighbours, [&](const Neighbour& other) {
        return &other != &guest && std::ranges::find_first_of(other.cores, guest.cores) != other.cores.end();
    });
    const std::string cores = listOf(guest.cores);
    if (rival == host.neighbours.end()) return {Level::Good, msg("Guest"), msg("%1 has cores %2", guest.name, cores)};
    return {Level::Warning, msg("Guest"),
            msg("%1 has cores %2, which overlap those of %3", guest.name, cores, rival->name)};
}

}  // namespace

Remark checkKernel(const std::filesystem::path& image) {
    if (!holdsImage(image))
        return {Level::Missing, msg("Guest kernel"),
                msg("there is no guest image in %1; './dev target vm' adds it", image.string())};
    const std::string release = kernelRelease(image);
    const Message kernel = release.empty() ? msg("Linux of unknown release") : Message::verbatim("Linux " + release);
    return judge(msg("Guest kernel"), release.find("-rt-") != std::string::npos, msg("%1 (PREEMPT_RT)", kernel),
                 msg("%1, without PREEMPT_RT", kernel));
}

Remark describeHeartbeat(const unit::PairSettings& pair) {
    return {Level::Good, msg("Heartbeat"),
            msg("every %1 ms; takeover after %2 missed", pair.heartbeatMs, pair.missedHeartbeats)};
}

Remarks checkParts(const std::filesystem::path& programs) {
    return {checkProgram(Message::verbatim("QEMU"), kQemu, "qemu-system-x86"),
            checkProgram(msg("Disk formatter"), kDiskFormatter, "e2fsprogs"), checkKernel(imageFolder(programs))};
}

Remarks checkHost() {
    const Host host = examineHost();
    const Message noKvm = whyNoKvm();
    const std::string processors = "/sys/devices/system/cpu/";
    const std::string governor = firstLineOf(processors + "cpu0/cpufreq/scaling_governor");
    Remarks remarks{
        judge(msg("KVM"), noKvm.empty(), msg("available"),
              msg("%1, so guests are emulated: slower, and not for a real plant", noKvm)),
        checkCores(host),
        judge(msg("Isolated cores"), !host.isolated.empty(), Message::verbatim(listOf(host.isolated)),
              msg("none, so the host's own work also runs on the guests' cores; boot with isolcpus=")),
        checkPriority(),
        judge(msg("Host kernel"), firstLineOf("/sys/kernel/realtime") == "1", Message::verbatim("PREEMPT_RT"),
              msg("not PREEMPT_RT, so it may hold up a guest for milliseconds")),
        judge(msg("Throttling"), firstLineOf("/proc/sys/kernel/sched_rt_runtime_us") == "-1", msg("off"),
              msg("a busy real-time guest is paused each second; set kernel.sched_rt_runtime_us to -1")),
        judge(msg("Hyperthreading"), firstLineOf(processors + "smt/active") != "1", msg("off"),
              msg("on, so a guest's core is slowed by its sibling; boot with nosmt"))};
    if (!governor.empty()) {
        remarks.push_back(judge(msg("Clock speed"), governor == "performance", msg("constant"),
                                msg("follows the governor %1; choose performance", governor)));
    }
    for (const Neighbour& guest : host.neighbours) remarks.push_back(checkNeighbour(guest, host));
    return remarks;
}

}  // namespace bumpless::guest
