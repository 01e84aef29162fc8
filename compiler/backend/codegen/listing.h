#pragma once

#include <string>

#include "compiler/backend/codegen/layout.h"

namespace bumpless::codegen {

/// Each core's memory map, and its bytecode between the source lines that it came from.
std::string listing(const bytecode::Image& image, const Layout& layout);

}  // namespace bumpless::codegen
