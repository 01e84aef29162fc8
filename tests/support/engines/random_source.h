#pragma once

#include <cstdint>
#include <string>

namespace bumpless::test {

/// Structured Text that compiles: a program with functions, blocks, arrays, strings and loops, which sometimes faults.
std::string randomSource(std::uint64_t seed);

}  // namespace bumpless::test
