#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <span>

#include "monitor/client/target.h"
#include "runtime/linux/os/files.h"

namespace bumpless::client {

/// A terminal device, or the socket that stands for an emulated board's UART. A line has room for one conversation,
/// so all clients on this host take turns. Nothing here blocks for long. Failures throw std::system_error.
class SerialPort {
public:
    explicit SerialPort(const UnitAddress& address);

    /// Call it until it succeeds. A client that has just had its turn queues behind one that is waiting.
    bool tryTakeTurn();
    void endTurn();

    /// What the line will not take now is lost, like any other damage.
    void send(std::span<const std::uint8_t> bytes);
    /// Gives the part of the buffer that has been filled, which is empty if nothing came in time.
    std::span<std::uint8_t> receive(std::span<std::uint8_t> buffer, std::chrono::milliseconds patience);

private:
    bool lock(int place, short type);
    bool connect();
    int line() const { return socket_ ? socket_->get() : file_.get(); }

    const std::string path_;
    const bool emulated_;
    const os::Descriptor file_;             // the device, or a file beside the socket: it carries the locks
    std::optional<os::Descriptor> socket_;  // during a turn, since the emulator serves one connection at a time
};

}  // namespace bumpless::client
