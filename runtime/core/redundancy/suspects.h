#pragma once

#include <span>
#include <vector>

#include "runtime/core/scan/core.h"

namespace bumpless::redundancy {

/// The parts of a core's variables that may have changed since the last pass over them. A core has only one such
/// reader, because a pass clears the core's marks.
class Suspects {
public:
    /// Each pass also takes this many bytes in turn, marked or not. So a change without a mark is late, but not lost.
    static constexpr std::size_t kPatrolled = 16 << 10;

    explicit Suspects(scan::Core& core);

    /// If the core's engine does no tracking, every pass has all of the variables.
    void beginPass(bool wantsAll);
    /// Stores the next ranges of the pass in `ranges`, and returns those. None are left at the end.
    /// They rise, and begin at a word. One may have the last word of the one before it.
    std::span<const bytecode::Range> next(std::span<bytecode::Range> ranges);

private:
    /// A bit for each card of the group.
    std::uint64_t takeGroup(std::size_t group);

    scan::Core& core_;
    const std::uint32_t size_;
    std::vector<std::uint64_t> unmarked_;  // for each group, the cards that every pass has
    std::size_t patrol_ = 0;               // the first group of this pass's turn
    bool all_ = true;
    std::size_t nextGroup_ = 0;
    std::uint64_t left_ = 0;  // of the group before that
};

}  // namespace bumpless::redundancy
