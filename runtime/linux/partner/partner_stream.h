#pragma once

#include <functional>

#include "runtime/core/protocol/status.h"
#include "runtime/core/redundancy/stream.h"
#include "runtime/linux/os/sockets.h"
#include "runtime/linux/unit/secrets.h"

namespace bumpless::controller {

inline constexpr Nanos kGreetingTime = 1000 * kMillisecond;
/// Connections that have yet to prove themselves.
inline constexpr std::size_t kMostStrangers = 8;

/// One TCP connection between the units of a pair, which never blocks. Each side opens with a random number, and
/// seals its messages with the pair's key, both numbers and a count, so none can be forged, replayed or dropped.
class PartnerStream {
public:
    using Kind = redundancy::StreamKind;
    using Handler = std::function<bool(Kind, std::span<const std::uint8_t>)>;

    PartnerStream(os::Descriptor socket, std::string key);

    /// The other side has proved that it has the key.
    bool trusted() const { return received_ > 0; }
    /// All that was sent has left.
    bool idle() const { return trusted() && outgoing_.empty(); }
    Nanos openedAt() const { return openedAt_; }
    pollfd wanted() const { return {socket_.get(), short(outgoing_.empty() ? POLLIN : POLLIN | POLLOUT), 0}; }

    void send(Kind kind, std::span<const std::uint8_t> payload);
    /// Moves bytes both ways, and hands on each whole message. False means that the connection is of no more use,
    /// which the handler can say too.
    bool pump(const Handler& handle);

private:
    void flush();
    bool dispatch(const Handler& handle);

    const os::Descriptor socket_;
    const Nanos openedAt_ = os::monotonicNow();
    const std::string key_, ownNumber_;
    std::optional<unit::Sealer> sealer_, checker_;
    std::uint64_t sent_ = 0, received_ = 0;
    protocol::Bytes incoming_, outgoing_;
    std::size_t flushed_ = 0;
    bool broken_ = false;
};

}  // namespace bumpless::controller
