#include "monitor/client/serial_port.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <termios.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "runtime/core/message_error.h"

namespace bumpless::client {
namespace {

using os::Descriptor;
using os::throwSystemError;

/// The bytes of the file that are locked.
constexpr int kQueue = 0, kLine = 1;

bool mayTryAgain() { return errno == EAGAIN || errno == EINTR; }

Descriptor openDevice(const UnitAddress& address) try {
    auto device = Descriptor::open(address.device, O_RDWR | O_NOCTTY | O_NONBLOCK);
    termios settings{};
    if (::tcgetattr(device.get(), &settings) != 0) throwSystemError(msg("it is not a serial port"));
    ::cfmakeraw(&settings);
    settings.c_iflag &= ~(IXOFF | IXANY);
    // Without HUPCL, closing the port does not drop DTR, which resets some boards.
    settings.c_cflag = (settings.c_cflag | CLOCAL | CREAD) & ~(CSTOPB | CRTSCTS | HUPCL);
    if (::cfsetspeed(&settings, address.baud) != 0 || ::tcsetattr(device.get(), TCSANOW, &settings) != 0) {
        throwSystemError(msg("cannot set it to %1 baud", address.baud));
    }
    return device;
} catch (const std::system_error& error) {
    if (error.code() != std::errc::permission_denied) throw;
    throw SystemError(error.code(), msg("to use it, join the group that owns it, which is usually dialout"));
}

}  // namespace

SerialPort::SerialPort(const UnitAddress& address)
    : path_(address.device),
      emulated_(address.baud == 0),
      file_(emulated_ ? Descriptor::open(path_ + ".lock", O_RDWR | O_CREAT) : openDevice(address)) {}

bool SerialPort::lock(int place, short type) {
    struct flock range = {};
    range.l_type = type;
    range.l_start = place;
    range.l_len = 1;
    if (::fcntl(file_.get(), F_OFD_SETLK, &range) == 0) return true;
    if (!mayTryAgain() && errno != EACCES) throwSystemError(msg("cannot lock it"));
    return false;
}

bool SerialPort::tryTakeTurn() {
    if (!lock(kQueue, F_WRLCK) || !lock(kLine, F_WRLCK) || (emulated_ && !connect())) return false;
    return lock(kQueue, F_UNLCK);
}

void SerialPort::endTurn() {
    socket_.reset();
    lock(kLine, F_UNLCK);
}

bool SerialPort::connect() {
    // A socket's address is too short for many paths.
    const auto named = Descriptor::open(path_, O_PATH);
    sockaddr_un address{AF_UNIX, {}};
    ("/proc/self/fd/" + std::to_string(named.get())).copy(address.sun_path, sizeof address.sun_path - 1);
    Descriptor socket(::socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    if (::connect(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) {
        if (!mayTryAgain()) throwSystemError(msg("cannot connect"));
        return false;
    }
    socket_.emplace(std::move(socket));
    return true;
}

void SerialPort::send(std::span<const std::uint8_t> bytes) {
    const auto count = emulated_ ? ::send(line(), bytes.data(), bytes.size(), MSG_NOSIGNAL)
                                 : ::write(line(), bytes.data(), bytes.size());
    if (count < 0 && !mayTryAgain()) throwSystemError(msg("cannot send"));
}

std::span<std::uint8_t> SerialPort::receive(std::span<std::uint8_t> buffer, std::chrono::milliseconds patience) {
    pollfd state{line(), POLLIN, 0};
    if (::poll(&state, 1, static_cast<int>(patience.count())) <= 0) return {};
    const auto count = ::read(line(), buffer.data(), buffer.size());
    if (count > 0) return buffer.first(count);
    if (count == 0) errno = ENODEV;
    if (!mayTryAgain()) throwSystemError(msg("the line has gone"));
    return {};
}

}  // namespace bumpless::client
