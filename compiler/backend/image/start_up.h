#pragma once

#include "compiler/syntax/source.h"
#include "runtime/core/bytecode/image.h"

namespace bumpless::build {

inline constexpr int kMostWindUpScans = 1'000'000;

/// Reads the "start_up" section of project.json. Throws std::runtime_error, naming the file, the setting and the cause.
bytecode::StartUp startUpOf(const SourceFile& settings);

}  // namespace bumpless::build
