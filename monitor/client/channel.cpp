#include "monitor/client/channel.h"

#include <poll.h>

#include <asio/connect.hpp>
#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/post.hpp>
#include <asio/read.hpp>
#include <asio/ssl.hpp>
#include <asio/write.hpp>
#include <atomic>
#include <optional>

#include "monitor/client/error.h"
#include "runtime/linux/unit/secrets.h"

namespace bumpless::client {

using asio::ip::tcp;

struct Channel::State {
    asio::io_context io;
    asio::ssl::context tls{asio::ssl::context::tlsv13_client};
    tcp::resolver resolver{io};
    std::optional<asio::ssl::stream<tcp::socket>> stream;
    std::string peer;
    std::optional<asio::error_code> outcome;
    std::atomic<bool> cancelled = false;

    /// The completion handler of the one operation under way.
    auto finish() {
        return [this](const asio::error_code& error, const auto&...) { outcome = error; };
    }

    void throwIfCancelled() const {
        if (cancelled) throw Error(Error::Kind::Cancelled, msg("cancelled"));
    }

    /// Runs the operation to its end.
    void await(Deadline deadline, const GiveUp& giveUp = {}) {
        constexpr auto kAskEvery = std::chrono::milliseconds(300);
        outcome.reset();
        io.restart();
        while (!outcome && !cancelled) {
            const Deadline until = giveUp ? std::min(deadline, Deadline::clock::now() + kAskEvery) : deadline;
            if (io.run_one_until(until) == 0 && (until == deadline || giveUp())) break;
        }
        if (outcome && !*outcome) return;
        const Message cause = outcome ? Message::verbatim(outcome->message()) : msg("it did not answer in time");
        // The operation holds the caller's buffer until it has been aborted.
        asio::error_code ignored;
        resolver.cancel();
        stream->lowest_layer().close(ignored);
        io.restart();
        io.run();
        stream.reset();
        throwIfCancelled();
        throw Error(Error::Kind::Unreachable, msg("no link to the controller at %1: %2", peer, cause));
    }
};

Channel::Channel() : state_(std::make_unique<State>()) {}
Channel::~Channel() = default;

std::string Channel::open(const UnitAddress& address, Deadline deadline) {
    State& state = *state_;
    state.peer = address.text();
    auto& stream = state.stream.emplace(state.io, state.tls);
    tcp::resolver::results_type endpoints;
    state.resolver.async_resolve(address.hostName, std::to_string(address.port), tcp::resolver::numeric_service,
                                 [&](const asio::error_code& error, const tcp::resolver::results_type& found) {
                                     endpoints = found;
                                     state.outcome = error;
                                 });
    state.await(deadline);
    asio::async_connect(stream.lowest_layer(), endpoints, state.finish());
    state.await(deadline);
    asio::error_code ignored;
    stream.lowest_layer().set_option(tcp::no_delay(true), ignored);
    stream.async_handshake(asio::ssl::stream_base::client, state.finish());
    state.await(deadline);
    const X509* certificate = SSL_get0_peer_certificate(stream.native_handle());
    return certificate ? unit::fingerprint(certificate) : "none";
}

void Channel::close() { state_->stream.reset(); }

bool Channel::isOpen() const {
    if (!state_->stream) return false;
    // A request that must not be repeated would be lost on a connection that ended while it was idle.
    pollfd socket{state_->stream->lowest_layer().native_handle(), POLLRDHUP, 0};
    return poll(&socket, 1, 0) <= 0;
}

void Channel::send(std::span<const std::uint8_t> bytes, Deadline deadline) {
    asio::async_write(*state_->stream, asio::buffer(bytes.data(), bytes.size()), state_->finish());
    state_->await(deadline);
}

void Channel::receive(std::span<std::uint8_t> bytes, Deadline deadline, const GiveUp& giveUp) {
    if (bytes.empty()) return;
    asio::async_read(*state_->stream, asio::buffer(bytes.data(), bytes.size()), state_->finish());
    state_->await(deadline, giveUp);
}

void Channel::cancel() {
    state_->cancelled = true;
    asio::post(state_->io, [] {});  // wakes await()
}

void Channel::throwIfCancelled() const { state_->throwIfCancelled(); }

}  // namespace bumpless::client
