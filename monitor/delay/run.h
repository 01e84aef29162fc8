#pragma once

// The reception delay: the interval between two control signals as the plant gets them, less the task's period.

#include <cstdint>
#include <string>
#include <vector>

namespace bumpless::delay {

/// One measurement.
struct Run {
    std::string label;           ///< The user's name for it, or else the station's.
    std::string task, device;    ///< "Resource.Task", and the device that it writes to.
    std::int64_t startedMs = 0;  ///< Since 1970, UTC.
    std::int64_t periodNs = 0;
    std::vector<std::int64_t> delaysNs;  ///< In order of arrival. The one after a late signal is negative.

    bool operator==(const Run&) const = default;
};

/// All zero for a run without samples.
struct Statistics {
    double meanMs = 0, deviationMs = 0, minimumMs = 0, maximumMs = 0;
    std::size_t interruptions = 0;  ///< Intervals of more than twice the period.
};

Statistics statisticsOf(const Run& run);

/// A JSON file. These throw std::runtime_error, naming the file and the cause.
void save(const std::string& path, const Run& run);
Run load(const std::string& path);

}  // namespace bumpless::delay
