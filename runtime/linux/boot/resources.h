#pragma once

#include <cstdint>
#include <string>

/// Measured now, in bytes; 0 if the system does not say.
namespace bumpless::boot {

/// What the machine can give without swapping, or what this process's control group has left, whichever is less.
std::uint64_t freeMemory();
std::uint64_t freeStorage(const std::string& folder);
std::uint64_t residentMemory(int pid);

}  // namespace bumpless::boot
