#include "app/local_station/guest/doctor.h"

#include <sched.h>

#include <algorithm>
#include <future>

#include "app/local_station/guest/tuning.h"

namespace bumpless::guest {
namespace {

using Level = Remark::Level;

Remark judge(const std::string& topic, bool good, const std::string& ifSo, const std::string& ifNot) {
    return {good ? Level::Good : Level::Warning, topic, good ? ifSo : ifNot};
}

Remark checkProgram(const std::string& topic, const std::string& name, const std::string& package) {
    const std::string path = findProgram(name);
    if (path.empty())
        return {Level::Missing, topic,
                name + " is not installed; " + kHowToAdd + ", and so does 'apt install " + package + "'"};
    return {Level::Good, topic, path};
}

Remark checkCores(const Host& host) {
    const std::size_t room = freeCores(host).size() / kVirtualCpus;
    const std::string count = std::to_string(host.cores.size());
    return judge("Cores", room > 0,
                 count + ", enough for " + std::to_string(room) + (room == 1 ? " more guest" : " more guests"),
                 count + ", too few for another guest to have two of its own beside one for the host");
}

/// Tried on a thread that ends at once, since limits, capabilities and control groups all have a say.
Remark checkPriority() {
    const sched_param wanted{static_cast<int>(mainThreadPriority(Settings{}.priority))};
    const bool allowed =
        std::async(std::launch::async, [&] { return sched_setscheduler(0, SCHED_FIFO, &wanted) == 0; }).get();
    return judge("Priority", allowed, "this user may give threads real-time priority",
                 "this user may not give threads real-time priority; set an rtprio limit of " +
                     std::to_string(wanted.sched_priority) + " or more in /etc/security/limits.conf");
}

Remark checkNeighbour(const Neighbour& guest, const Host& host) {
    if (guest.cores.empty()) return {Level::Warning, "Guest", guest.name + " has no cores of its own"};
    const auto rival = std::ranges::find_if(host.neighbours, [&](const Neighbour& other) {
        return &other != &guest && std::ranges::find_first_of(other.cores, guest.cores) != other.cores.end();
    });
    const std::string has = guest.name + " has cores " + listOf(guest.cores);
    if (rival == host.neighbours.end()) return {Level::Good, "Guest", has};
    return {Level::Warning, "Guest", has + ", which overlap those of " + rival->name};
}

}  // namespace

Remark checkKernel(const std::filesystem::path& image) {
    if (!holdsImage(image))
        return {Level::Missing, "Guest kernel", "there is no guest image in " + image.string() + "; " + kHowToAdd};
    const std::string release = "Linux " + kernelRelease(image);
    return judge("Guest kernel", release.find("-rt-") != std::string::npos, release + " (PREEMPT_RT)",
                 release + ", without PREEMPT_RT");
}

Remark describeHeartbeat(const unit::PairSettings& pair) {
    return {Level::Good, "Heartbeat",
            "every " + std::to_string(pair.heartbeatMs) + " ms; takeover after " +
                std::to_string(pair.missedHeartbeats) + " missed"};
}

Remarks checkParts(const std::filesystem::path& programs) {
    return {checkProgram("QEMU", kQemu, "qemu-system-x86"), checkProgram("Disk formatter", kDiskFormatter, "e2fsprogs"),
            checkKernel(imageFolder(programs))};
}

Remarks checkHost() {
    const Host host = examineHost();
    const std::string noKvm = whyNoKvm(), processors = "/sys/devices/system/cpu/";
    const std::string governor = firstLineOf(processors + "cpu0/cpufreq/scaling_governor");
    Remarks remarks{
        judge("KVM", noKvm.empty(), "available", noKvm + ", so guests are emulated: slower, and not for a real plant"),
        checkCores(host),
        judge("Isolated cores", !host.isolated.empty(), listOf(host.isolated),
              "none, so the host's own work also runs on the guests' cores; boot with isolcpus="),
        checkPriority(),
        judge("Host kernel", firstLineOf("/sys/kernel/realtime") == "1", "PREEMPT_RT",
              "not PREEMPT_RT, so it may hold up a guest for milliseconds"),
        judge("Throttling", firstLineOf("/proc/sys/kernel/sched_rt_runtime_us") == "-1", "off",
              "a busy real-time guest is paused each second; set kernel.sched_rt_runtime_us to -1"),
        judge("Hyperthreading", firstLineOf(processors + "smt/active") != "1", "off",
              "on, so a guest's core is slowed by its sibling; boot with nosmt")};
    if (!governor.empty()) {
        remarks.push_back(judge("Clock speed", governor == "performance", "constant",
                                "follows the governor " + governor + "; choose performance"));
    }
    for (const Neighbour& guest : host.neighbours) remarks.push_back(checkNeighbour(guest, host));
    return remarks;
}

}  // namespace bumpless::guest
