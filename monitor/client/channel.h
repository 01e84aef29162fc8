#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>

#include "monitor/client/target.h"

namespace bumpless::client {

/// A blocking TLS byte stream. A failure closes it and throws client::Error.
class Channel {
public:
    using Deadline = std::chrono::steady_clock::time_point;
    /// Asked now and then during a long wait.
    using GiveUp = std::function<bool()>;

    Channel();
    ~Channel();

    /// Returns the fingerprint of the other side's certificate, which the caller must judge.
    std::string open(const UnitAddress& address, Deadline deadline);
    void close();
    bool isOpen() const;

    void send(std::span<const std::uint8_t> bytes, Deadline deadline);
    void receive(std::span<std::uint8_t> bytes, Deadline deadline, const GiveUp& giveUp = {});

    /// From any thread: ends the current call and all later ones.
    void cancel();
    void throwIfCancelled() const;

private:
    struct State;
    std::unique_ptr<State> state_;
};

}  // namespace bumpless::client
