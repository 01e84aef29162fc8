#pragma once

// The "trends" and "alarms" sections of project.json.

#include "compiler/project/settings/document.h"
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

/// The default of a number in the "trends" section.
std::int64_t usualOf(const std::string& key);

struct Setup {
    Time period = usualOf("period_ms");                                                     ///< 0 for every scan.
    std::int64_t keepDays = usualOf("keep_days"), maxMegabytes = usualOf("max_megabytes");  ///< 0 for no limit.
    std::vector<Group> groups;
    std::vector<alarms::Definition> alarms;

    /// Those of the groups and the alarms.
    std::vector<std::string> variables() const;
    bool operator==(const Setup&) const = default;
};

inline constexpr std::int64_t kMegabyte = 1'000'000;

/// From the text of project.json, which may be empty. Throws settings::Error.
Setup parseSetup(const std::string& projectJson);

/// Changes what differs from the document's setup. Throws settings::Error if that cannot be read.
void storeSetup(const Setup& setup, settings::Document& document);

/// The setup as it would be read back. Throws std::runtime_error if it would be refused.
Setup checkedSetup(const Setup& setup);

}  // namespace bumpless::trends
