#pragma once

#include <functional>

#include "runtime/core/redundancy/baseline.h"

namespace bumpless::test {

/// Each download and each write sets a bit of its own, so that the loss of any one of them shows.
using Marks = std::uint64_t;

inline constexpr Nanos kCycle = 50 * kMillisecond;

/// A real core that counts its scans and has one retained variable. Each online change moves both.
class CounterApplication final : private scan::Clock {
public:
    /// `clock` is the unit's.
    CounterApplication(Marks identity, std::function<Nanos()> clock, scan::Surroundings& surroundings);

    Nanos now() override { return clock_() - epoch; }
    std::uint64_t count() const;
    Marks values() const;
    void setValues(Marks values);

    protocol::ChangePlan planFrom(const CounterApplication& old) const;
    void goOnFrom(const CounterApplication& old);
    /// Begins a generation, in which `old` may have gone before.
    bool restart(redundancy::Basis basis, CounterApplication* old);

    const Marks identity;
    Nanos epoch = 0;
    bool live = false, stored = false;
    std::optional<protocol::ChangePlan> plan;

private:
    void backOff() override {}

    const std::function<Nanos()> clock_;
    const bytecode::Image& image_;
    const std::uint32_t place_;
    scan::SharedMemory shared_;

public:
    scan::Core core;
    redundancy::Baseline baseline;
};

}  // namespace bumpless::test
