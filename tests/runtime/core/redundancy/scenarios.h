#pragma once

#include <cstdint>
#include <string>

/// Each plays what its seed chooses, and returns what went wrong with the story so far; empty if nothing did.
namespace bumpless::test {

/// Crashes, freezes, cuts and switchovers one after the other, with loss and delay throughout. The plant must never
/// hear a former active unit, see the count jump or go back, or wait long.
std::string playSingleFailures(std::uint64_t seed);

/// The same failures on top of each other, with bursts of loss. Once calm returns the pair must be whole again.
std::string playChaos(std::uint64_t seed);

}  // namespace bumpless::test
