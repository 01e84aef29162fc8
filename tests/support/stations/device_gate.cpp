#include "tests/support/stations/device_gate.h"

#include <netinet/in.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <fstream>

#include "runtime/linux/os/sockets.h"
#include "runtime/linux/unit/folder.h"

namespace bumpless::test {
namespace {

constexpr std::size_t kFunctionAt = 7;

bool awaitReadable(const std::stop_token& stop, const os::Descriptor& socket) {
    pollfd wanted{socket.get(), POLLIN, 0};
    while (!stop.stop_requested() && poll(&wanted, 1, 20) <= 0) {
    }
    return !stop.stop_requested();
}

/// On loopback a frame comes whole. Empty if the other side has gone.
std::vector<std::uint8_t> receiveFrame(const std::stop_token& stop, const os::Descriptor& socket) {
    std::array<std::uint8_t, 512> frame{};
    const auto size = awaitReadable(stop, socket) ? recv(socket.get(), frame.data(), frame.size(), 0) : 0;
    return {frame.begin(), frame.begin() + (size > static_cast<ssize_t>(kFunctionAt) ? size : 0)};
}

/// As the owner's entry in /proc names it.
std::string socketWithPort(std::uint16_t port, std::uint16_t peerPort) {
    std::ifstream table("/proc/net/tcp");
    for (std::string line; std::getline(table, line);) {
        unsigned own = 0, peer = 0;
        unsigned long inode = 0;
        if (std::sscanf(line.c_str(), "%*u: %*x:%x %*x:%x %*x %*s %*s %*s %*u %*u %lu", &own, &peer, &inode) == 3 &&
            own == port && peer == peerPort && inode != 0) {
            return "socket:[" + std::to_string(inode) + "]";
        }
    }
    return {};
}

}  // namespace

DeviceGate::DeviceGate(const std::string& deviceAddress, std::string stationFolder)
    : deviceAddress_(deviceAddress),
      stationFolder_(std::move(stationFolder)),
      listener_(os::SocketAddress({}).listen(SOCK_STREAM)),
      acceptor_([this](const std::stop_token& stop) { accept(stop); }) {}

DeviceGate::~DeviceGate() = default;

std::string DeviceGate::address() const { return Address{kLoopback, os::portOf(listener_)}.text(); }

void DeviceGate::set(const std::string& unit, Path path) {
    const std::lock_guard lock(mutex_);
    paths_[unit] = path;
}

DeviceGate::Path DeviceGate::pathOf(const std::string& unit) {
    const std::lock_guard lock(mutex_);
    return paths_[unit];
}

void DeviceGate::accept(const std::stop_token& stop) {
    while (awaitReadable(stop, listener_)) {
        const int socket = accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC);
        connections_.emplace_back([this, socket](const std::stop_token& own) { serve(own, os::Descriptor(socket)); });
    }
}

std::string DeviceGate::unitAt(const os::Descriptor& socket) const {
    sockaddr_in peer{};
    socklen_t size = sizeof peer;
    getpeername(socket.get(), reinterpret_cast<sockaddr*>(&peer), &size);
    const std::string wanted = socketWithPort(ntohs(peer.sin_port), os::portOf(listener_));
    for (const std::string unit : {"A", "B"}) {
        const int runtime = os::lockHolder(unit::Folder{stationFolder_ + "/" + unit}.runtimeLock());
        std::error_code gone;
        for (std::filesystem::directory_iterator each("/proc/" + std::to_string(runtime) + "/fd", gone), end;
             each != end; each.increment(gone)) {
            if (std::filesystem::read_symlink(*each, gone) == wanted) return unit;
        }
    }
    return {};
}

void DeviceGate::serve(const std::stop_token& stop, os::Descriptor socket) {
    const std::string unit = unitAt(socket);
    const os::Descriptor device =
        os::SocketAddress(parseAddress(deviceAddress_).value()).connect(os::SocketAddress({}));
    for (auto frame = receiveFrame(stop, socket); !frame.empty(); frame = receiveFrame(stop, socket)) {
        const Path path = pathOf(unit);
        if (path == Path::Dead) continue;
        constexpr std::uint8_t kLastRead = 4, kException = 0x80, kDeviceFailure = 4;
        if (path == Path::RefusesWrites && frame[kFunctionAt] > kLastRead) {
            frame = {frame[0],      frame[1], 0, 0, 0, 3, frame[6], std::uint8_t(frame[kFunctionAt] | kException),
                     kDeviceFailure};
        } else {
            send(device.get(), frame.data(), frame.size(), MSG_NOSIGNAL);
            frame = receiveFrame(stop, device);
        }
        send(socket.get(), frame.data(), frame.size(), MSG_NOSIGNAL);
    }
}

}  // namespace bumpless::test
