#pragma once

#include "compiler/syntax/source.h"
#include "runtime/core/bytecode/image.h"

namespace bumpless::build {

/// Reads the "start_up" section of project.json. Throws settings::Error.
bytecode::StartUp startUpOf(const SourceFile& file);

}  // namespace bumpless::build
