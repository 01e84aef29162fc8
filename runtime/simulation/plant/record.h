#pragma once

// What the simulated plant saw of its controller.

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "runtime/core/io_plan/plan.h"

namespace bumpless::plant {

/// One write that reached the plant.
struct Signal {
    std::int64_t timeNs = 0;  ///< CLOCK_MONOTONIC
    std::string sender;       ///< The connection's address and port.
    io::Table table = io::Table::Holding;
    std::uint32_t start = 0;
    std::vector<io::Item> values;

    /// Writes to one place are one series of control signals.
    bool follows(const Signal& other) const { return table == other.table && start == other.start; }
};

/// As a line of the plant's output, without its end; and back, giving nothing for any other line.
std::string format(const Signal& signal);
std::optional<Signal> parseSignal(const std::string& line);

/// Of the series that the first signal belongs to.
class Summary {
public:
    /// An interval of more than twice the period is an interruption.
    explicit Summary(std::int64_t periodNs) : periodNs_(periodNs) {}

    /// Gives the interval that the signal ends, if it ends one.
    std::optional<std::int64_t> add(const Signal& signal);
    std::string text() const;

    std::uint64_t count = 0, interruptions = 0, senderChanges = 0;
    std::int64_t longestNs = 0;

private:
    std::int64_t periodNs_;
    Signal last_;
};

Summary summarize(std::span<const Signal> series, std::int64_t periodNs);

}  // namespace bumpless::plant
