#pragma once

// Background processes that outlive the command which starts them.

#include <chrono>
#include <filesystem>
#include <string>
#include <thread>
#include <vector>

#include "runtime/linux/os/files.h"

namespace bumpless::station {

template <class Condition>
bool waitUntil(std::chrono::seconds timeout, Condition condition) {
    const auto deadline = std::chrono::steady_clock::now() + timeout;
    while (!condition()) {
        if (std::chrono::steady_clock::now() > deadline) return false;
        std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return true;
}

/// The folder given, or else that of the running executable.
std::filesystem::path programsIn(const std::string& programFolder);

/// Starts a program, given by its path, outside our session and holding none of our files: a script that reads our
/// output must see it end. Its output is appended to `log`. Returns a pipe that closes when it exits.
os::Descriptor launch(const std::vector<std::string>& command, const std::string& log);

/// Runs one of the system's tools, given by its name. Its output is appended to `log`. Throws if it fails.
void runToEnd(const std::vector<std::string>& command, const std::string& log);

bool hasClosed(const os::Descriptor& lifeline);

/// Ends the process that holds the lock, if there is one.
void endHolder(const std::string& lock);

}  // namespace bumpless::station
