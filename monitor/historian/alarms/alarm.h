#pragma once

#include <optional>

#include "monitor/historian/archive/records.h"
#include "runtime/core/message.h"

namespace bumpless::alarms {

using trends::Time;

/// From the most urgent.
enum class Priority : std::uint8_t { High = 0, Medium = 1, Low = 2 };

struct Definition {
    enum class Kind : std::uint8_t { High, Low, On, Off };

    std::string name, variable;
    Kind kind = Kind::High;
    double limit = 0, deadband = 0;  ///< For High and Low.
    Time delay = 0;
    Priority priority = Priority::Medium;
    std::string guidance = {};

    bool operator==(const Definition&) const = default;
};

/// Decides from a variable's samples whether its alarm is active.
class Condition {
public:
    explicit Condition(bool active = false) : active_(active) {}

    /// Returns whether that changed it. NaN changes nothing.
    bool step(const Definition& definition, Time time, double value);
    bool active() const { return active_; }

private:
    bool active_;
    std::optional<Time> since_;
};

/// Such as "Level = 91.2, above 90".
Message describe(const Definition& definition, double value);

/// One time that an alarm was raised.
struct Alarm {
    /// As in ISA-18.2.
    enum class State { Unacknowledged, Acknowledged, ReturnedUnacknowledged, Normal };

    Time raised = 0;
    std::string name, variable;
    Priority priority = Priority::Medium;
    Message detail;
    std::string guidance;
    std::optional<Time> cleared = {}, acknowledged = {};
    std::string user = {};  ///< Who acknowledged it.

    State state() const;
    bool operator==(const Alarm&) const = default;
};

}  // namespace bumpless::alarms
