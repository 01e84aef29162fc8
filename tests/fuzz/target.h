#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <span>
#include <string_view>

namespace bumpless::test {

/// Each NAME_fuzz.cpp defines this. It must return for any input; an exception that escapes is a finding.
void fuzz(std::span<const std::uint8_t> input);

inline std::string_view asText(std::span<const std::uint8_t> bytes) {
    return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// Makes a finding of a broken promise.
inline void require(bool holds, const char* promise) {
    if (holds) return;
    std::fprintf(stderr, "This does not hold: %s\n", promise);
    std::abort();
}

}  // namespace bumpless::test
