#pragma once

// What shells and `man` need, made from the table of commands so that it cannot go out of date.

#include <span>

#include "app/cli/command.h"

namespace bumpless::cli {

inline constexpr const char* kSummary = "Compiles, simulates, downloads and monitors IEC 61131-3 control programs.";

std::string manualPage(std::span<const Command> commands);
std::string bashCompletion(std::span<const Command> commands);

}  // namespace bumpless::cli
