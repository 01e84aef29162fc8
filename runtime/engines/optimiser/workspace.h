#pragma once

#include <unordered_map>

#include "runtime/core/bytecode/image.h"
#include "runtime/engines/optimiser/code.h"

namespace bumpless::optimiser {

/// What an engine keeps behind a core's data memory, where no pointer reaches: Values and further constants.
class Workspace {
public:
    explicit Workspace(const bytecode::Core& core)
        : core_(core), start_(std::uint32_t(millisecondsOf(core).at)), initial_(1) {}

    /// The first place holds the scan's start in milliseconds, which every timer asks for.
    static Operand millisecondsOf(const bytecode::Core& core) {
        return {.space = Space::Memory, .size = 8, .at = (core.memorySize + 7) / 8 * 8};
    }

    /// Where the operand is kept, as a slot of the bytecode.
    std::uint32_t slotOf(const Operand& operand);
    /// Eight bytes.
    std::uint32_t reserve(std::uint64_t initial = 0);
    /// `size` is a multiple of eight.
    std::uint32_t reserveZeros(std::uint32_t size);

    std::vector<std::uint8_t> newMemory() const;

private:
    const bytecode::Core& core_;
    const std::uint32_t start_;
    std::vector<std::uint64_t> initial_;
    std::vector<std::uint32_t> values_;
    std::unordered_map<std::uint64_t, std::uint32_t> constants_;
};

}  // namespace bumpless::optimiser
