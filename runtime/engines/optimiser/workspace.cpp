#include "runtime/engines/optimiser/workspace.h"

#include <algorithm>

#include "runtime/core/bytecode/scalars.h"
#include "runtime/engines/optimiser/operations.h"

namespace bumpless::optimiser {

std::uint32_t Workspace::slotOf(const Operand& operand) {
    if (operand.isConstant()) {
        const auto [entry, added] = constants_.try_emplace(operand.at);
        return added ? entry->second = reserve(operand.at) : entry->second;
    }
    if (operand.isValue()) {
        while (values_.size() <= operand.at) values_.push_back(reserve());
        return values_[operand.at];
    }
    return std::uint32_t(operand.at) | (operand.space == Space::Instance ? bytecode::kInInstance : 0);
}

std::uint32_t Workspace::reserve(std::uint64_t initial) {
    initial_.push_back(initial);
    return start_ + 8 * std::uint32_t(initial_.size() - 1);
}

std::uint32_t Workspace::reserveZeros(std::uint32_t size) {
    initial_.resize(initial_.size() + size / 8);
    return start_ + 8 * std::uint32_t(initial_.size()) - size;
}

std::vector<std::uint8_t> Workspace::newMemory() const {
    std::vector<std::uint8_t> memory(start_ + 8 * initial_.size() + kOverreach);
    std::ranges::copy(core_.initial, memory.begin());
    for (std::size_t i = 0; i < initial_.size(); ++i) bytecode::store(&memory[start_ + 8 * i], initial_[i]);
    return memory;
}

}  // namespace bumpless::optimiser
