#include "monitor/views/trends/scales.h"

#include <QDateTime>
#include <cmath>
#include "resources/translations/translated.h"

namespace bumpless {

using trends::kDay;
using trends::kHour;
using trends::kMinute;
using trends::kSecond;

Time roundDuration(double atLeast) {
    static const std::pair<Time, std::vector<int>> ladder[] = {{1, {1, 2, 5, 10, 20, 50, 100, 200, 500}},
                                                               {kSecond, {1, 2, 5, 10, 20, 30}},
                                                               {kMinute, {1, 2, 5, 10, 15, 30}},
                                                               {kHour, {1, 2, 4, 8, 12}},
                                                               {kDay, {1, 2, 7, 14, 28, 56, 112}}};
    for (const auto& [unit, counts] : ladder) {
        for (const int count : counts) {
            if (static_cast<double>(count * unit) >= atLeast) return count * unit;
        }
    }
    return 364 * kDay;
}

std::vector<Tick> timeTicks(Time from, Time until, int most) {
    const Time step = roundDuration(static_cast<double>(until - from) / std::max(most, 1));
    const auto offsetAt = [](Time time) { return QDateTime::fromMSecsSinceEpoch(time).offsetFromUtc() * kSecond; };
    const Time offset = offsetAt(from);
    std::vector<Tick> ticks;
    for (Time local = trends::roundUp(from + offset, step); local - offset < until; local += step) {
        // Long steps keep to the local clock across a change to summer time.
        const Time time = local - (step > kHour ? offsetAt(local - offset) : offset);
        const QDateTime moment = QDateTime::fromMSecsSinceEpoch(time);
        const char* format = step < kSecond                                ? "HH:mm:ss.zzz"
                             : step < kMinute                              ? "HH:mm:ss"
                             : step < kDay && moment.time() != QTime(0, 0) ? "HH:mm"
                                                                           : "d MMM";
        ticks.push_back({time, moment.toString(format)});
    }
    return ticks;
}

double roundStep(double atLeast) {
    const double decade = std::pow(10.0, std::floor(std::log10(atLeast)));
    for (const double factor : {1, 2, 5}) {
        if (factor * decade >= atLeast) return factor * decade;
    }
    return 10 * decade;
}

QString momentText(Time time, bool withMilliseconds) {
    return QDateTime::fromMSecsSinceEpoch(time).toString(withMilliseconds ? "yyyy-MM-dd HH:mm:ss.zzz"
                                                                          : "yyyy-MM-dd HH:mm:ss");
}

QString markText(const trends::Mark& mark) { return translated(mark.text); }

QString durationText(Time duration) {
    const std::pair<Time, const char*> units[] = {{kDay, "d"}, {kHour, "h"}, {kMinute, "min"}, {kSecond, "s"}};
    for (const auto& [unit, name] : units) {
        if (std::abs(duration) < (duration % unit == 0 || unit == kSecond ? unit : 2 * unit)) continue;
        const int digits = unit == kSecond ? 6 : 3;
        return QString::number(static_cast<double>(duration) / static_cast<double>(unit), 'g', digits) + ' ' + name;
    }
    return QString::number(duration) + " ms";
}

QString valueText(double value, bytecode::Scalar scalar) {
    if (scalar == bytecode::Scalar::Bool) return value != 0 ? "TRUE" : "FALSE";
    const double size = std::abs(value);
    if (!(size < 1e9) || (size < 0.01 && size > 0)) return QString::number(value, 'g', 4);
    return QString::number(value, 'f', scalar < bytecode::Scalar::F32 || size >= 1e5 ? 0 : size < 1 ? 3 : 2);
}

}  // namespace bumpless
