#pragma once

#include <filesystem>
#include <string>

#include "runtime/core/message.h"

namespace bumpless::station {

/// Runs the stations of some kinds. The caller has written station.json, and makes starts and stops take turns.
/// `programs` is the folder of the controller's executables.
class Driver {
public:
    /// What this host lacks, and the command that adds it; empty if nothing.
    virtual Message missing(const std::filesystem::path& programs) const = 0;
    /// Makes what the folder still lacks. It comes before every start, also of a station that runs.
    virtual void prepare(const std::string& folder) const = 0;
    /// Starts the units that are not running, and returns once the station answers.
    virtual void start(const std::string& folder, const std::filesystem::path& programs) const = 0;
    /// Returns once the processes have gone.
    virtual void stop(const std::string& folder) const = 0;
    virtual bool isRunning(const std::string& folder) const = 0;

protected:
    ~Driver() = default;
};

/// A microcontroller board in QEMU.
const Driver& mcuDriver();

/// Units that are processes of this host.
const Driver& processDriver();
/// Units that are guests of QEMU.
const Driver& guestDriver();

}  // namespace bumpless::station
