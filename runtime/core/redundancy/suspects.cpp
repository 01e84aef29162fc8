#include "runtime/core/redundancy/suspects.h"

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "runtime/core/bytecode/scalars.h"

namespace bumpless::redundancy {
namespace {

using bytecode::kCardsInGroup;
using bytecode::kCardSize;

constexpr std::size_t kGroupSize = std::size_t{kCardsInGroup} * kCardSize;
constexpr std::size_t kPatrolledGroups = Suspects::kPatrolled / kGroupSize;

}  // namespace

Suspects::Suspects(scan::Core& core)
    : core_(core),
      size_(static_cast<std::uint32_t>(std::as_const(core).variables().size())),
      unmarked_((size_ + kGroupSize - 1) / kGroupSize) {
    if (!core.cardPlan()) return;
    for (const auto& [offset, size] : core.cardPlan()->unmarked) {
        for (std::uint32_t card = offset / kCardSize; card <= (offset + size - 1) / kCardSize; ++card)
            unmarked_[card / kCardsInGroup] |= std::uint64_t{1} << card % kCardsInGroup;
    }
}

void Suspects::beginPass(bool wantsAll) {
    all_ = core_.takeWasLent() || wantsAll || !core_.cards();
    patrol_ = patrol_ + kPatrolledGroups < unmarked_.size() ? patrol_ + kPatrolledGroups : 0;
    nextGroup_ = 0;
    left_ = 0;
}

std::uint64_t Suspects::takeGroup(std::size_t group) {
    std::uint8_t* const cards = core_.cards() + group * kCardsInGroup;
    std::uint64_t marked = 0;
#pragma GCC unroll 8
    for (std::uint32_t card = 0; card < kCardsInGroup; card += 8) {
        // Each of eight cards keeps another bit, and the product adds them up in its top byte.
        const std::uint64_t bits = bytecode::load<std::uint64_t>(cards + card) & 0x8040'2010'0804'0201;
        marked |= bits * 0x0101'0101'0101'0101 >> 56 << card;
    }
    if (marked != 0) std::memset(cards, 0, kCardsInGroup);
    return group - patrol_ < kPatrolledGroups ? ~std::uint64_t{0} : marked | unmarked_[group];
}

std::span<const bytecode::Range> Suspects::next(std::span<bytecode::Range> ranges) {
    if (std::exchange(all_, false)) {
        nextGroup_ = unmarked_.size();
        if (core_.cards()) std::memset(core_.cards(), 0, nextGroup_ * kCardsInGroup);
        ranges[0] = {0, size_};
        return ranges.first(1);
    }
    // Copies, which the compiler can keep in registers.
    std::size_t count = 0, nextGroup = nextGroup_;
    std::uint64_t left = left_;
    const std::uint32_t size = size_;
    while (count < ranges.size() && (left != 0 || nextGroup < unmarked_.size())) {
        if (left == 0) {
            left = takeGroup(nextGroup++);
            continue;
        }
        // The carry runs through the lowest row of ones, and stops just above it.
        const std::uint64_t carried = left + (left & (0 - left));
        const auto group = static_cast<std::uint32_t>((nextGroup - 1) * kGroupSize);
        const std::uint32_t begin = group + std::countr_zero(left) * kCardSize;
        const std::uint32_t end = group + std::countr_zero(carried) * kCardSize + bytecode::kCardOverhang;
        left &= carried;
        if (begin < size) ranges[count++] = {begin, std::min(end, size) - begin};
    }
    nextGroup_ = nextGroup;
    left_ = left;
    return ranges.first(count);
}

}  // namespace bumpless::redundancy
