#pragma once

#include <string>

#include "runtime/core/bytecode/machine.h"

namespace bumpless::test {

struct Trial {
    int scans = 3;
    std::uint64_t budget = 2000;
    /// Only for code that points at no temporary, since the engines do not store those.
    bool againstBytecode = true;
};

struct Verdict {
    std::string difference;  ///< Empty if there is none.
    bytecode::Fault lastFault;
};

/// Scans each task of a verified core on both engines, and straight from the bytecode. After every scan the engines
/// must agree on the fault and on all of memory, and the bytecode must give the same fault and variables.
/// Each engine runs with tracking too, and must then give the same, and account for every variable that it changes.
Verdict compareEngines(const bytecode::Core& core, const Trial& trial = {});

}  // namespace bumpless::test
