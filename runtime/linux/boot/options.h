#pragma once

#include <chrono>

#include "runtime/linux/unit/folder.h"

namespace bumpless::boot {

/// The unit's boot.json, which is optional.
struct Options {
    std::uint16_t port = 0, keeperPort = 0;  ///< 0 is the last one if that is free, or else any.
    std::chrono::milliseconds readyWithin{10'000};
    std::chrono::milliseconds claimLasts{15'000};
    std::uint64_t keepFreeMemory = 16 << 20, keepFreeStorage = 16 << 20;
};

/// Logs what is wrong with the file and gives the defaults then, since control matters more.
Options loadOptions(const unit::Folder& folder);

}  // namespace bumpless::boot
