#pragma once

// The "trends" and "alarms" sections of project.json.

#include "monitor/historian/alarms/alarm.h"

namespace bumpless::trends {

struct Pen {
    std::string variable;
    std::string unit = {};
    std::optional<double> min = {}, max = {};  ///< An end that is not given follows the values.

    bool operator==(const Pen&) const = default;
};

using Plot = std::vector<Pen>;

struct Group {
    std::string name;
    std::vector<Plot> plots = {};

    std::vector<std::string> variables() const;
    bool operator==(const Group&) const = default;
};

struct Setup {
    Time period = 100;                                ///< 0 for every scan.
    std::int64_t keepDays = 90, maxMegabytes = 2000;  ///< 0 for no limit.
    std::vector<Group> groups;
    std::vector<alarms::Definition> alarms;

    /// Those of the groups and the alarms.
    std::vector<std::string> variables() const;
    bool operator==(const Setup&) const = default;
};

inline constexpr std::int64_t kMostDays = 36'500, kMostMegabytes = 1'000'000'000, kMegabyte = 1'000'000;

/// From the text of project.json, which may be empty. Throws std::runtime_error, naming the place and the cause.
Setup parseSetup(const std::string& projectJson);

/// A JSON object with the two sections.
std::string formatSetup(const Setup& setup);

}  // namespace bumpless::trends
