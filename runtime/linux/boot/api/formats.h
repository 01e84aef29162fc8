#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace bumpless::boot {

/// What a build of the system software can read and speak.
struct Formats {
    std::uint32_t oldestImage = 0, newestImage = 0;
    std::uint32_t state = 0;     ///< Of what the units of a pair exchange.
    std::uint32_t protocol = 0;  ///< To clients.
    std::uint32_t upgrade = 0;   ///< 0 if it cannot take part in an online upgrade.
};

/// Stands before the Formats in an executable, so that they can be read without running it.
std::string formatsTag();

/// Calling this is what puts them into the executable.
Formats ownFormats();
std::optional<Formats> formatsIn(std::string_view executable);

inline constexpr const char* kAnyArchitecture = "any";

/// Such as "x86_64"; kAnyArchitecture for a script; nothing if it is not an executable.
std::optional<std::string> architectureOf(std::string_view executable);
std::string ownArchitecture();

}  // namespace bumpless::boot
