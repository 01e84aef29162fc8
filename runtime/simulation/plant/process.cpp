#include "runtime/simulation/plant/process.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace bumpless::plant {

io::ModbusServer::Answer Process::answer(const io::ModbusServer::Request& request) {
    const std::lock_guard lock(mutex_);
    if (request.start + request.items.size() > kItems) {
        const bool inLog = request.table == io::Table::Input && arrivals_.read(request.start, request.items);
        return inLog ? io::ModbusServer::Answer::Done : io::ModbusServer::Answer::NoSuchAddress;
    }
    const std::int64_t now = os::monotonicNow();
    advance(now);
    const auto stored =
        std::span(holdsBits(request.table) ? bits_ : words_).subspan(request.start, request.items.size());
    if (request.writes) {
        std::ranges::copy(request.items, stored.begin());
        arrivals_.add({now, request.table, request.start});
        signals_.push_back({now, request.sender, request.table, request.start, {stored.begin(), stored.end()}});
        return io::ModbusServer::Answer::Done;
    }
    for (std::uint32_t i = 0; i < stored.size(); ++i) {
        const std::uint32_t lag = request.start + i - kLagStart;
        const bool lags = request.table == io::Table::Input && lag < kLags;
        request.items[i] = lags ? static_cast<io::Item>(std::lround(levels_[lag])) : stored[i];
    }
    return io::ModbusServer::Answer::Done;
}

void Process::advance(std::int64_t now) {
    const double elapsed = static_cast<double>(now - std::exchange(advancedAt_, now));
    const double share = -std::expm1(-elapsed / static_cast<double>(timeConstantNs_));
    for (std::uint32_t i = 0; i < kLags; ++i) levels_[i] += (static_cast<std::int16_t>(words_[i]) - levels_[i]) * share;
}

std::vector<Signal> Process::takeSignals() {
    const std::lock_guard lock(mutex_);
    return std::exchange(signals_, {});
}

}  // namespace bumpless::plant
