#pragma once

// What is recorded, and what queries give back.

#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/core/bytecode/opcodes.h"
#include "runtime/core/message.h"

namespace bumpless::trends {

/// Milliseconds; as a moment, since 1970, UTC.
using Time = std::int64_t;

inline constexpr Time kSecond = 1000, kMinute = 60 * kSecond, kHour = 60 * kMinute, kDay = 24 * kHour;
inline constexpr Time kEndOfTime = INT64_MAX / 4;

/// The present moment by this machine's clock.
Time now();

/// For moments after 1970.
constexpr Time roundDown(Time time, Time step) { return time - time % step; }
constexpr Time roundUp(Time time, Time step) { return roundDown(time + step - 1, step); }

/// Records further apart than this have a gap between them. A scan that is a little late is no gap.
constexpr Time longestStep(Time period) { return period + period / 2 + 100; }

/// The same for every spelling of a name.
std::string keyOf(std::string_view name);

struct Column {
    std::string name;
    std::string resource;
    bytecode::Scalar scalar = bytecode::Scalar::F32;
    std::uint32_t offset = 0;  ///< In the record.

    bool operator==(const Column&) const = default;
};

struct Layout {
    Time period = 0;
    std::vector<Column> columns;
    std::size_t recordSize = 0;

    bool operator==(const Layout&) const = default;
};

struct Batch {
    std::shared_ptr<const Layout> layout;
    std::vector<Time> times;
    std::vector<std::uint8_t> records;
};

struct Sample {
    Time time = 0;
    std::uint64_t bits = 0;  ///< As the controller stored the value, padded with zeros.
    bytecode::Scalar scalar = bytecode::Scalar::F32;

    double value() const;
};

/// The archive stores this as it lies in memory.
struct Summary {
    // NaN counts only as the last value.
    double min = std::numeric_limits<double>::infinity(), max = -min, sum = 0;
    std::uint64_t count = 0;
    double last = 0;
    Time lastTime = 0;  ///< 0 while it is empty.

    double mean() const { return sum / static_cast<double>(count); }
    void add(Time time, double value) {
        last = value;
        lastTime = time;
        if (value != value) return;
        min = value < min ? value : min;
        max = value > max ? value : max;
        sum += value;
        ++count;
    }
    void merge(const Summary& other);
};

struct Interval {
    Time start = 0;
    Summary summary;
};

/// One variable's answer, in the order of time: samples, or the intervals that hold any.
struct Series {
    Time interval = 0;  ///< 0 for samples.
    std::vector<Sample> samples;
    std::vector<Interval> intervals;
    Time period = 0;  ///< The longest one met; 0 where only summaries were read.
    bytecode::Scalar scalar = bytecode::Scalar::F32;

    void add(const Sample& sample);
    void add(Time time, const Summary& summary);
    /// Goes on with the answer for a later stretch of time.
    void append(const Series& later);
};

struct Mark {
    enum class Kind : std::uint8_t { Gap = 0, Alarm = 1, Download = 2, Switchover = 3, Upgrade = 4 };

    Kind kind = Kind::Gap;
    Time time = 0, until = 0;  ///< They differ only for a gap, which lies between two records.
    Message text;

    bool operator==(const Mark&) const = default;
};

}  // namespace bumpless::trends
