#pragma once

#include <optional>

#include "runtime/core/bytecode/image.h"
#include "runtime/engines/optimiser/code.h"

namespace bumpless::optimiser {

/// What all of a core's code tells about its memory. The image does not say which bytes are constants or
/// temporaries, and could not be trusted if it did.
class Survey {
public:
    explicit Survey(const bytecode::Core& core);

    /// Bytes beyond the reach of writing pointers that operands cover, joined wherever those overlap.
    struct Area {
        std::uint32_t begin, end;
        std::uint32_t routine;
        bool isWritten;
        bool isRegular;  ///< one routine uses it, always as the same scalar, and no constant points at it

        auto operator<=>(const Area&) const = default;
    };

    /// Null for a variable.
    const Area* areaAt(std::uint32_t offset) const;
    const std::vector<Area>& areas() const { return areas_; }
    std::uint64_t initialBits(std::uint32_t offset, std::uint32_t size) const;

    /// Whether no instruction can change the scan's start time.
    bool isClockSteady() const { return isClockSteady_; }

    bool isTask(std::uint32_t routine) const { return isTask_[routine]; }
    /// Only calls that begin in a task count.
    const Bases& basesOf(std::uint32_t routine) const { return bases_[routine]; }

private:
    void collectAreas(std::uint32_t routine, std::vector<std::uint32_t>& pointerSlots);
    void joinAreas();
    void followCalls(std::uint32_t routine);

    const bytecode::Core& core_;
    std::vector<Area> areas_;
    std::vector<Bases> bases_;
    std::vector<bool> isTask_;
    bool isClockSteady_ = true;
};

/// How many pointers, from kSystemSize up, have `extent` bytes between them and `limit`.
constexpr std::uint32_t goodPointers(std::uint64_t extent, std::uint32_t limit) {
    return bytecode::kSystemSize + extent > limit ? 0 : std::uint32_t(limit - extent - bytecode::kSystemSize + 1);
}

}  // namespace bumpless::optimiser
