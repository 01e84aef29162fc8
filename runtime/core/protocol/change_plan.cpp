#include <algorithm>

#include "runtime/core/protocol/messages.h"

namespace bumpless::protocol {

std::optional<Range> ChangePlan::relocate(const Range& range) const {
    for (const Move& move : moves) {
        if (!move.from.contains(range)) continue;
        const bool wholeBit = move.from.bit || move.to.bit;
        return Range{move.to.core, move.to.offset + (range.offset - move.from.offset), range.size,
                     wholeBit ? move.to.bit : range.bit};
    }
    return std::nullopt;
}

Message ChangePlan::obstacleIn(const Pointer& pointer, std::uint32_t value) const {
    const Range pointee{pointer.place.core, value, pointer.pointeeSize};
    const auto holdsPointee = [&](const Range& range) { return range.contains(pointee); };
    if (value == 0 || (pointee.size > 0 && std::ranges::any_of(unmoved, holdsPointee))) return {};
    return msg(
        "the change is not safe: the pointer %1 points at data that would move; set it to 0 first, or download in full",
        pointer.name);
}

Message ChangePlan::obstacleIn(std::span<const Assignment> forces) const {
    if (std::ranges::all_of(forces, [&](const Assignment& force) { return relocate(force.range).has_value(); }))
        return {};
    return msg("the change is not safe: it removes or resets a forced variable; release that first");
}

}  // namespace bumpless::protocol
