#pragma once

#include <atomic>
#include <chrono>
#include <optional>
#include <vector>

#include "monitor/client/serial_port.h"
#include "runtime/core/message.h"
#include "runtime/core/protocol/serial.h"

namespace bumpless::client {

/// The client's side of runtime/core/protocol/serial.h. A failure closes it and throws client::Error.
class SerialConnection {
public:
    using Timeout = std::chrono::milliseconds;

    void open(const UnitAddress& address);
    void close() { port_.reset(); }
    bool isOpen() const { return port_.has_value(); }

    /// One frame for another. A line is slow, so `timeout` bounds the wait for each packet, not for the whole.
    std::vector<std::uint8_t> exchange(std::span<const std::uint8_t> request, Timeout timeout);

    /// From any thread: ends the current call and all later ones.
    void cancel() { cancelled_ = true; }

private:
    void takeTurn(Timeout timeout);
    protocol::Packet ask(protocol::Packet question, Timeout timeout);
    void checkCancelled();
    [[noreturn]] void fail(const Message& cause);

    UnitAddress address_;
    std::optional<SerialPort> port_;
    std::uint32_t client_ = 0, exchange_ = 0;
    std::atomic<bool> cancelled_ = false;
};

}  // namespace bumpless::client
