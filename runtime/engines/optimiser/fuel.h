#pragma once

#include <algorithm>

#include "runtime/core/bytecode/machine.h"

namespace bumpless::optimiser {

/// Hands out a run's budget of loop passes and calls in portions, so that an engine only counts down a register.
struct Fuel {
    const std::atomic<bool>* abort;
    std::uint64_t budget;
    std::uint32_t portion;

    /// 0 means that the watchdog has struck.
    std::int32_t take() {
        if (abort && abort->load(std::memory_order_relaxed)) return 0;
        const std::uint64_t taken = std::min<std::uint64_t>(budget, portion);
        budget -= taken;
        return std::int32_t(taken);
    }
};

}  // namespace bumpless::optimiser
