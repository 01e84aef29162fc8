#pragma once

#include "compiler/semantics/model.h"
#include "runtime/core/io_plan/plan.h"

namespace bumpless::io {

/// A variable with an address, in one core.
struct Located {
    const sem::Variable* variable = nullptr;
    Area area = Area::Inputs;
    std::uint32_t firstBit = 0, endBit = 0;
    std::uint32_t core = 0;
    std::uint32_t task = 0;  ///< The fastest that assigns it; if none does, the core's fastest.
    bool assigned = false;
};

/// Leaves out the READ copies of shared variables.
std::vector<Located> locatedVariables(const sem::Model& model);

std::uint32_t fastestTask(const sem::Core& core);

}  // namespace bumpless::io
