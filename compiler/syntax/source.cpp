#include "compiler/syntax/source.h"

#include <algorithm>

namespace bumpless {

LineIndex::LineIndex(std::string_view text) : starts_{0} {
    for (std::uint32_t i = 0; i < text.size(); ++i) {
        if (text[i] == '\n') starts_.push_back(i + 1);
    }
}

std::uint32_t LineIndex::lineOf(std::uint32_t offset) const {
    return std::uint32_t(std::ranges::upper_bound(starts_, offset) - starts_.begin());
}

bool equalsIgnoringCase(std::string_view a, std::string_view b) {
    const auto upper = [](char c) { return c >= 'a' && c <= 'z' ? c - 32 : c; };
    return std::ranges::equal(a, b, {}, upper, upper);
}

}  // namespace bumpless
