#include "monitor/historian/archive/records.h"

#include <algorithm>
#include <cctype>
#include <chrono>

#include "runtime/core/bytecode/scalars.h"

namespace bumpless::trends {

Time now() {
    using namespace std::chrono;
    return duration_cast<milliseconds>(system_clock::now().time_since_epoch()).count();
}

std::string keyOf(std::string_view name) {
    std::string key;
    for (const unsigned char letter : name) {
        if (letter != ' ') key += static_cast<char>(std::tolower(letter));
    }
    return key;
}

double Sample::value() const {
    double number = 0;
    bytecode::withType(scalar, [&]<class T>(T) {
        number = static_cast<double>(bytecode::load<T>(reinterpret_cast<const std::uint8_t*>(&bits)));
    });
    return number;
}

void Summary::merge(const Summary& other) {
    min = std::min(min, other.min);
    max = std::max(max, other.max);
    sum += other.sum;
    count += other.count;
    if (other.lastTime <= lastTime) return;
    last = other.last;
    lastTime = other.lastTime;
}

void Series::add(const Sample& sample) {
    scalar = sample.scalar;
    if (interval == 0) return samples.push_back(sample);
    if (intervals.empty() || sample.time >= intervals.back().start + interval) {
        intervals.push_back({roundDown(sample.time, interval), {}});
    }
    if (sample.time > intervals.back().summary.lastTime && sample.time >= intervals.back().start) {
        return intervals.back().summary.add(sample.time, sample.value());
    }
    Summary single;
    single.add(sample.time, sample.value());
    add(sample.time, single);
}

void Series::add(Time time, const Summary& summary) {
    const Time start = roundDown(time, interval);
    auto place = std::ranges::lower_bound(intervals, start, {}, &Interval::start);
    if (place == intervals.end() || place->start != start) place = intervals.insert(place, {start, {}});
    place->summary.merge(summary);
}

void Series::append(const Series& later) {
    if (later.samples.empty() && later.intervals.empty()) return;
    samples.insert(samples.end(), later.samples.begin(), later.samples.end());
    for (const Interval& each : later.intervals) add(each.start, each.summary);
    period = std::max(period, later.period);
    scalar = later.scalar;
}

}  // namespace bumpless::trends
