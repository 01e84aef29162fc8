#include "runtime/linux/boot/resources.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <optional>

namespace bumpless::boot {
namespace {

constexpr std::uint64_t kKibibyte = 1024;

/// The number after the word `key`, or with no key the file's first.
std::optional<std::uint64_t> numberIn(const std::string& path, const std::string& key = {}) {
    std::ifstream file(path);
    for (std::string word; word != key && file >> word;) {
    }
    std::uint64_t number = 0;
    return file >> number ? std::optional(number) : std::nullopt;
}

}  // namespace

std::uint64_t freeMemory() {
    std::uint64_t free = numberIn("/proc/meminfo", "MemAvailable:").value_or(0) * kKibibyte;
    std::ifstream groups("/proc/self/cgroup");
    for (std::string line; std::getline(groups, line);) {
        if (!line.starts_with("0::/")) continue;
        for (std::filesystem::path group = line.substr(3);; group = group.parent_path()) {
            const std::string files = "/sys/fs/cgroup" + group.string() + "/memory.";
            // Cached files give way, so only anonymous memory counts as used.
            const auto limit = numberIn(files + "max"), used = numberIn(files + "stat", "anon");
            if (limit && used) free = std::min(free, *limit - std::min(*limit, *used));
            if (!group.has_relative_path()) break;
        }
    }
    return free;
}

std::uint64_t freeStorage(const std::string& folder) {
    std::error_code error;
    const auto space = std::filesystem::space(folder, error);
    return error ? 0 : space.available;
}

std::uint64_t residentMemory(int pid) {
    return numberIn("/proc/" + std::to_string(pid) + "/status", "VmRSS:").value_or(0) * kKibibyte;
}

}  // namespace bumpless::boot
