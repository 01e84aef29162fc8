#pragma once

// The emulated microcontroller board.

#include <filesystem>
#include <string>
#include <vector>

#include "runtime/linux/unit/folder.h"

namespace bumpless::station {

/// `programs` is the folder of our executables.
std::filesystem::path firmwareFile(const std::filesystem::path& programs);

/// What the board keeps without power: its applications and RETAIN data.
inline std::string boardMemory(const unit::Folder& unit) { return unit.path + "/board.memory"; }

/// Starts the board of a station that has been created, and returns once it answers. `options` go to QEMU.
void startBoard(const std::string& folder, const std::filesystem::path& programs,
                const std::vector<std::string>& options = {});

}  // namespace bumpless::station
