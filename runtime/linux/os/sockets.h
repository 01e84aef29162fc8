#pragma once

// Non-blocking sockets for the pair's real-time threads, which must know just when they wait and for how long.

#include <sys/socket.h>

#include <span>

#include "runtime/core/address.h"
#include "runtime/linux/os/wakeup.h"

namespace bumpless::os {

/// An IP address and port. These throw std::runtime_error, naming it.
class SocketAddress {
public:
    explicit SocketAddress(const Address& name);

    /// A datagram socket that is bound here, or a stream socket that listens here.
    Descriptor listen(int type) const;
    /// Begins to connect from the host of `from`. A failure shows once the socket is used.
    Descriptor connect(const SocketAddress& from) const;
    void send(const Descriptor& socket, std::span<const std::uint8_t> datagram) const;

private:
    const sockaddr* get() const { return reinterpret_cast<const sockaddr*>(&address_); }

    Address name_;
    sockaddr_storage address_{};
    socklen_t size_ = 0;
};

/// The port that a socket is bound to.
std::uint16_t portOf(const Descriptor& socket);

}  // namespace bumpless::os
