#pragma once

#include <string>
#include <thread>

namespace bumpless::test {

/// Writes and syncs a file, for as long as the result lives.
std::jthread loadDisk(const std::string& path);

}  // namespace bumpless::test
