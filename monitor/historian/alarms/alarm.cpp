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

std::string describe(const Definition& definition, double value) {
    std::ostringstream text;
    text << definition.variable;
    if (definition.kind == Kind::On || definition.kind == Kind::Off) {
        text << (value != 0 ? " is TRUE" : " is FALSE");
    } else {
        text << " = " << value << (definition.kind == Kind::High ? ", above " : ", below ") << definition.limit;
    }
    return text.str();
}

Alarm::State Alarm::state() const {
    if (acknowledged) return cleared ? State::Normal : State::Acknowledged;
    return cleared ? State::ReturnedUnacknowledged : State::Unacknowledged;
}

}  // namespace bumpless::alarms
