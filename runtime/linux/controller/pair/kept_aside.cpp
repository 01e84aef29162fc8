#include "runtime/linux/controller/pair/kept_aside.h"

#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cinttypes>
#include <cstdio>
#include <filesystem>
#include <utility>

#include "runtime/linux/controller/refusal.h"
#include "runtime/linux/os/files.h"

namespace bumpless::controller {
namespace {

// A file is named NUMBER-APPLICATION-CHECKSUM.snapshot. The numbers give the order, whatever the clock has done.
constexpr const char* kSnapshotSuffix = ".snapshot";

std::optional<protocol::KeptAside> entryFor(const std::filesystem::path& file) {
    protocol::KeptAside kept{file.stem()};
    struct stat facts = {};
    if (file.extension() != kSnapshotSuffix || stat(file.c_str(), &facts) != 0 ||
        std::sscanf(kept.name.c_str(), "%*u-%16" SCNx64, &kept.application) != 1) {
        return std::nullopt;
    }
    kept.time = std::int64_t{facts.st_mtime} * 1000;
    return kept;
}

}  // namespace

KeptAside::KeptAside(const unit::Folder& unit) : folder_(unit.keptAside()) {
    std::error_code absent;
    for (const auto& file : std::filesystem::directory_iterator(folder_, absent)) {
        if (auto kept = entryFor(file.path())) kept_.push_back(std::move(*kept));
    }
    std::ranges::sort(kept_, {}, &protocol::KeptAside::name);
}

std::string KeptAside::pathOf(const std::string& name) const { return folder_ + "/" + name + kSnapshotSuffix; }

bool KeptAside::keep(state::Snapshot snapshot, protocol::ApplicationId application) {
    // What is left is the same at each attempt to synchronize.
    snapshot.retained.standing.clear();
    snapshot.retained.revision = 0;
    const Nanos clock = std::exchange(snapshot.retained.clock, 0);
    const std::string values = snapshot.retained.encode();
    snapshot.retained.clock = clock;
    const std::uint64_t checksum =
        bytecode::checksum({reinterpret_cast<const std::uint8_t*>(values.data()), values.size()});

    const std::vector<protocol::KeptAside> before = list();
    const unsigned long number = before.empty() ? 1 : std::strtoul(before.back().name.c_str(), nullptr, 10) + 1;
    std::array<char, 64> text{};
    std::snprintf(text.data(), text.size(), "%04lu-%016" PRIx64 "-%016" PRIx64, number, application, checksum);
    const std::string name = text.data();
    if (std::ranges::any_of(before, [&](const auto& each) { return each.name.ends_with(name.substr(name.find('-'))); }))
        return false;

    std::filesystem::create_directory(folder_);
    os::replaceFile(pathOf(name), snapshot.encode());
    const std::lock_guard lock(mutex_);
    kept_.push_back(entryFor(pathOf(name)).value_or(protocol::KeptAside{name, application}));
    return true;
}

std::vector<protocol::KeptAside> KeptAside::list() {
    const std::lock_guard lock(mutex_);
    return kept_;
}

std::string KeptAside::read(const std::string& name) {
    const bool known = std::ranges::count(list(), name, &protocol::KeptAside::name) > 0;
    auto file = known ? os::readFile(pathOf(name)) : std::nullopt;
    if (!file) throw Refusal(msg("this unit keeps nothing aside under that name"));
    return std::move(*file);
}

void KeptAside::discard(const std::string& name) {
    if (std::ranges::count(list(), name, &protocol::KeptAside::name) == 0)
        throw Refusal(msg("this unit keeps nothing aside under that name"));
    std::filesystem::remove(pathOf(name));
    const std::lock_guard lock(mutex_);
    std::erase_if(kept_, [&](const protocol::KeptAside& each) { return each.name == name; });
}

}  // namespace bumpless::controller
