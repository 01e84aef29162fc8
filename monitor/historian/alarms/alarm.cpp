#include "monitor/historian/alarms/alarm.h"

#include <cmath>
#include <sstream>

namespace bumpless::alarms {

using Kind = Definition::Kind;

bool Condition::step(const Definition& definition, Time time, double value) {
    if (std::isnan(value)) return false;
    const double slack = active_ ? definition.deadband : 0;
    const bool abnormal = definition.kind == Kind::High  ? value > definition.limit - slack
                          : definition.kind == Kind::Low ? value < definition.limit + slack
                                                         : (value != 0) == (definition.kind == Kind::On);
    since_ = abnormal ? std::optional(since_.value_or(time)) : std::nullopt;
    const bool was = active_;
    active_ = abnormal && (active_ || time - *since_ >= definition.delay);
    return active_ != was;
}

Message describe(const Definition& definition, double value) {
    const std::string& name = definition.variable;
    if (definition.kind == Kind::On || definition.kind == Kind::Off)
        return value != 0 ? msg("%1 is TRUE", name) : msg("%1 is FALSE", name);
    const auto text = [](double number) { return (std::ostringstream() << number).str(); };
    return definition.kind == Kind::High ? msg("%1 = %2, above %3", name, text(value), text(definition.limit))
                                         : msg("%1 = %2, below %3", name, text(value), text(definition.limit));
}

Alarm::State Alarm::state() const {
    if (acknowledged) return cleared ? State::Normal : State::Acknowledged;
    return cleared ? State::ReturnedUnacknowledged : State::Unacknowledged;
}

}  // namespace bumpless::alarms
