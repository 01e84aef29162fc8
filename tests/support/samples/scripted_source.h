#pragma once

#include <sys/resource.h>

#include <functional>
#include <mutex>

#include "monitor/historian/recorder/source.h"

namespace bumpless::test {

using trends::Time;

/// The start of a day.
inline constexpr Time kStart = 20'000 * trends::kDay;

using Signal = std::function<double(Time time, std::size_t column)>;

/// Columns of one type, in the resource Core1.
std::shared_ptr<const trends::Layout> layoutOf(const std::vector<std::string>& names, Time period,
                                               bytecode::Scalar scalar = bytecode::Scalar::F64);

/// A record for each period from `from` up to `until`.
trends::Batch batchOf(const std::shared_ptr<const trends::Layout>& layout, Time from, Time until, const Signal& signal);

/// Delivers what a test gives it.
class ScriptedSource final : public trends::Source {
public:
    void give(trends::Batch batch);

    Time pollPeriod() const override { return 2; }
    Delivery poll(const std::string& recording, Time after) override;

private:
    std::mutex mutex_;
    Delivery next_;
};

/// While it lasts, this process cannot write to any file.
class FullDisk {
public:
    FullDisk();
    ~FullDisk();

private:
    rlimit before_{};
};

}  // namespace bumpless::test
