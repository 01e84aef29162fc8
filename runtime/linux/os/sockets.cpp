#include "runtime/linux/os/sockets.h"

#include <netdb.h>

#include <cstring>

#include "runtime/core/message_error.h"

namespace bumpless::os {

SocketAddress::SocketAddress(const Address& name) : name_(name) {
    addrinfo hints{};
    hints.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV;
    addrinfo* found = nullptr;
    if (getaddrinfo(name.hostName.c_str(), std::to_string(name.port).c_str(), &hints, &found) != 0) {
        throw MessageError(msg("the pair's host '%1' is not an IP address", name.hostName));
    }
    size_ = found->ai_addrlen;
    std::memcpy(&address_, found->ai_addr, size_);
    freeaddrinfo(found);
}

Descriptor SocketAddress::listen(int type) const {
    Descriptor socket(::socket(address_.ss_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    const int yes = 1;
    // The OT network may come up later than the unit, which must control meanwhile if it can.
    setsockopt(socket.get(), IPPROTO_IP, IP_FREEBIND, &yes, sizeof yes);
    if (type == SOCK_STREAM) setsockopt(socket.get(), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    if (bind(socket.get(), get(), size_) != 0 || (type == SOCK_STREAM && ::listen(socket.get(), SOMAXCONN) != 0)) {
        throwSystemError(msg("cannot listen for the partner on %1:%2", name_.hostName, name_.port));
    }
    return socket;
}

Descriptor SocketAddress::connect(const SocketAddress& from) const {
    Descriptor socket(::socket(address_.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0));
    const SocketAddress source({from.name_.hostName, 0});
    if (bind(socket.get(), source.get(), source.size_) == 0) ::connect(socket.get(), get(), size_);
    return socket;
}

void SocketAddress::send(const Descriptor& socket, std::span<const std::uint8_t> datagram) const {
    sendto(socket.get(), datagram.data(), datagram.size(), 0, get(), size_);  // a failure is a lost datagram
}

std::uint16_t portOf(const Descriptor& socket) {
    sockaddr_in6 address{};  // an IPv4 address has its port in the same place
    socklen_t size = sizeof address;
    getsockname(socket.get(), reinterpret_cast<sockaddr*>(&address), &size);
    return ntohs(address.sin6_port);
}

}  // namespace bumpless::os
