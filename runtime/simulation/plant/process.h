#pragma once

#include <array>
#include <mutex>

#include "runtime/drivers/modbus/server.h"
#include "runtime/simulation/plant/arrivals.h"
#include "runtime/simulation/plant/record.h"

namespace bumpless::plant {

/// Above the controller, so that the plant measures the controller's delays and not its own.
inline constexpr int kPriority = 95;
inline constexpr std::int64_t kUsualLagMs = 1000;

/// The simulated plant. Its inputs mirror its outputs, but for a few that follow them slowly, as a level follows a
/// valve. Any thread may call it.
class Process {
public:
    static constexpr std::uint32_t kItems = 4096;
    /// Input register kLagStart + n follows holding register n, both as INT.
    static constexpr std::uint32_t kLagStart = 100, kLags = 8;

    explicit Process(std::int64_t timeConstantNs) : timeConstantNs_(timeConstantNs) {}

    io::ModbusServer::Answer answer(const io::ModbusServer::Request& request);
    /// The writes since the last call.
    std::vector<Signal> takeSignals();

private:
    void advance(std::int64_t now);

    const std::int64_t timeConstantNs_;
    std::mutex mutex_;
    std::array<io::Item, kItems> bits_{}, words_{};
    std::array<double, kLags> levels_{};
    std::int64_t advancedAt_ = os::monotonicNow();
    std::vector<Signal> signals_;
    ArrivalLog arrivals_;
};

}  // namespace bumpless::plant
