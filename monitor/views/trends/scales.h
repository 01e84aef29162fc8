#pragma once

// Round steps for the axes, and times and values as text. Times are shown in the local zone.

#include <QString>

#include "monitor/historian/archive/records.h"

namespace bumpless {

using trends::Time;

/// The shortest round duration that is at least that long. The long ones are multiples of the archive's summaries.
Time roundDuration(double atLeast);

struct Tick {
    Time time;
    QString label;
};
std::vector<Tick> timeTicks(Time from, Time until, int most);

/// 1, 2 or 5 times a power of ten.
double roundStep(double atLeast);

QString momentText(Time time, bool withMilliseconds = false);
QString markText(const trends::Mark& mark);
QString durationText(Time duration);
QString valueText(double value, bytecode::Scalar scalar);

}  // namespace bumpless
