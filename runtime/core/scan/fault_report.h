#pragma once

#include <cstddef>

#include "runtime/core/bytecode/machine.h"
#include "runtime/core/protocol/status.h"

namespace bumpless::scan {

/// Puts a core's fault into words, with its source line. Not for the scan thread: it allocates.
protocol::FaultReport reportFault(const bytecode::Image& image, std::size_t core, const bytecode::Fault& fault);

}  // namespace bumpless::scan
