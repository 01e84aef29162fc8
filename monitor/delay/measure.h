#pragma once

#include <chrono>
#include <functional>

#include "monitor/client/target.h"
#include "monitor/delay/run.h"

namespace bumpless::delay {

struct Options {
    std::chrono::milliseconds duration{30'000};
    std::string device = {};  ///< By name; if empty, the first that has outputs.
    std::string label = {};
};

/// Gets the run so far about ten times a second, on the measuring thread. Returning false ends the measurement.
using Progress = std::function<bool(const Run&)>;

/// Times the writes of a station's running application to one device, and changes nothing in the station.
/// That device must be a `bumpless-plant`, or a free port of this host, on which a plant is then simulated meanwhile.
/// Blocks, and throws std::runtime_error with a sentence for the user.
Run measure(const client::Target& target, const Options& options, const Progress& progress = {});

}  // namespace bumpless::delay
