#include "app/local_station/guest/host.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <fstream>
#include <map>
#include <sstream>

#include "runtime/linux/os/files.h"

namespace bumpless::guest {
namespace {

namespace fs = std::filesystem;

/// The numbers among a folder's names. Processes come and go meanwhile, so no failure counts.
std::vector<int> idsIn(const fs::path& folder) {
    std::vector<int> ids;
    std::error_code error;
    for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator();
         entry.increment(error)) {
        if (const int id = std::atoi(entry->path().filename().c_str())) ids.push_back(id);
    }
    return ids;
}

fs::path processFolder(int pid) { return "/proc/" + std::to_string(pid); }

Cores affinityOf(int thread) {
    cpu_set_t set;
    Cores cores;
    if (sched_getaffinity(thread, sizeof set, &set) != 0) return cores;
    for (unsigned core = 0; core < CPU_SETSIZE; ++core) {
        if (CPU_ISSET(core, &set)) cores.push_back(core);
    }
    return cores;
}

/// From the kernel's notation, as in "1,4-7".
Cores coresListed(const std::string& list) {
    Cores cores;
    std::istringstream ranges(list);
    for (unsigned first = 0; ranges >> first; ranges.ignore()) {
        unsigned last = first;
        if (ranges.peek() == '-') ranges.ignore() >> last;
        for (unsigned core = first; core <= last; ++core) cores.push_back(core);
    }
    return cores;
}

std::string nameOf(int pid) {
    std::ifstream words(processFolder(pid) / "cmdline");
    std::string name = "process " + std::to_string(pid);
    for (std::string option, word; std::getline(words, word, '\0'); option = word) {
        const unit::Folder unit{fs::path(word).parent_path()};
        if (option == "-pidfile" && word == unit.emulatorLock()) return unit.path;
        if (option == "-name") name = word.substr(0, word.find(','));
    }
    return name;
}

std::vector<Neighbour> findNeighbours() {
    std::vector<Neighbour> neighbours;
    for (const int pid : idsIn("/proc")) {
        const std::string program = firstLineOf(processFolder(pid) / "comm");
        const auto threads =
            program.starts_with("qemu") || program == "kvm" ? virtualCpuThreads(pid) : std::vector<int>{};
        if (threads.empty()) continue;
        Neighbour& neighbour = neighbours.emplace_back(Neighbour{nameOf(pid), {}});
        for (const int thread : threads) {
            if (const Cores cores = affinityOf(thread); cores.size() == 1) neighbour.cores.push_back(cores[0]);
        }
    }
    return neighbours;
}

}  // namespace

Host examineHost() {
    Host host{affinityOf(0), coresListed(firstLineOf("/sys/devices/system/cpu/isolated")), findNeighbours()};
    for (const unsigned core : host.isolated) {
        if (std::ranges::count(host.cores, core) == 0) host.cores.push_back(core);
    }
    std::ranges::sort(host.cores);
    return host;
}

Message whyNoKvm() {
    if (utsname system{}; uname(&system) != 0 || std::string_view(system.machine) != "x86_64") {
        return msg("this host is not an x86-64");
    }
    if (os::Descriptor(open("/dev/kvm", O_RDWR | O_CLOEXEC)).get() >= 0) {
        // Some cloud machines have a KVM without them, under which an ordinary kernel never gets going.
        std::ifstream processors("/proc/cpuinfo");
        for (std::string flag; processors >> flag;) {
            if (flag == "vmx" || flag == "svm") return {};
        }
        return msg("this host's processor offers neither VT-x nor AMD-V");
    }
    if (errno == ENOENT) return msg("this host has no /dev/kvm");
    return errno == EACCES ? msg("this user is not in the group kvm") : msg("/dev/kvm: %1", std::strerror(errno));
}

std::vector<int> virtualCpuThreads(int pid) {
    const fs::path tasks = processFolder(pid) / "task";
    std::map<int, int> byIndex;
    for (const int thread : idsIn(tasks)) {
        const std::string name = firstLineOf(tasks / std::to_string(thread) / "comm");  // as in "CPU 1/KVM"
        if (name.starts_with("CPU ")) byIndex.emplace(std::atoi(name.substr(name.find(' ')).c_str()), thread);
    }
    std::vector<int> threads;
    for (const auto& [index, thread] : byIndex) threads.push_back(thread);
    return threads;
}

std::string firstLineOf(const fs::path& file) {
    std::string line;
    std::getline(std::ifstream(file), line);
    return line;
}

std::string findProgram(const std::string& name) {
    const char* path = std::getenv("PATH");
    std::istringstream folders(std::string(path ? path : "/usr/bin") + ":/usr/sbin:/sbin");
    for (std::string folder; std::getline(folders, folder, ':');) {
        const fs::path program = fs::path(folder) / name;
        if (program.is_absolute() && access(program.c_str(), X_OK) == 0) return program;
    }
    return {};
}

fs::path imageFolder(const fs::path& programs) { return fs::weakly_canonical(programs / "../share/bumpless/guest"); }

bool holdsImage(const fs::path& folder) { return fs::exists(folder / "vmlinuz") && fs::exists(folder / "initramfs"); }

std::string kernelRelease(const fs::path& image) { return firstLineOf(image / "kernel-release"); }

}  // namespace bumpless::guest
