#include "runtime/host/server.h"

#include <algorithm>
#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/post.hpp>
#include <asio/read.hpp>
#include <asio/signal_set.hpp>
#include <asio/ssl.hpp>
#include <asio/steady_timer.hpp>
#include <asio/thread_pool.hpp>
#include <asio/write.hpp>
#include <csignal>
#include <list>

#include "runtime/host/session.h"
#include "runtime/unit/log.h"

namespace bumpless::host {
namespace {

using namespace std::chrono_literals;
using asio::ip::tcp;

constexpr std::size_t kMaxClients = 32;
constexpr std::size_t kMaxStrangers = 64;  // connections that have not logged in
constexpr auto kLoginTimeout = 10s;
constexpr auto kTransferTimeout = 30s;

/// What all connections share. Only the network thread touches it.
struct Shared {
    asio::io_context io;
    asio::ssl::context tls{asio::ssl::context::tlsv13_server};
    // Requests may wait for a core or for the disk. With a worker for each client, none waits for a worker.
    asio::thread_pool workers{kMaxClients};
};

class Connection : public std::enable_shared_from_this<Connection> {
public:
    Connection(tcp::socket socket, Shared& shared, Session session)
        : shared_(shared), stream_(std::move(socket), shared.tls), timer_(shared.io), session_(std::move(session)) {}

    void start() {
        asio::error_code ignored;
        stream_.lowest_layer().set_option(tcp::no_delay(true), ignored);
        stream_.lowest_layer().set_option(tcp::socket::keep_alive(true), ignored);
        closeAfter(kLoginTimeout);
        stream_.async_handshake(asio::ssl::stream_base::server, then(&Connection::readHeader));
    }

    void close() {
        asio::error_code ignored;
        stream_.lowest_layer().close(ignored);
    }

    bool isOpen() const { return stream_.lowest_layer().is_open(); }
    bool loggedIn() const { return loggedIn_; }

private:
    /// Holds the connection until the operation ends. After an error nothing holds it, and it goes.
    struct Continuation {
        std::shared_ptr<Connection> connection;
        void (Connection::*step)();

        void operator()(const asio::error_code& error, std::size_t = 0) const {
            if (!error) (*connection.*step)();
        }
    };

    Continuation then(void (Connection::*step)()) { return {shared_from_this(), step}; }

    void closeAfter(std::chrono::seconds timeout) {
        timer_.expires_after(timeout);
        timer_.async_wait([weak = weak_from_this()](const asio::error_code& error) {
            if (const auto self = weak.lock(); self && !error) self->close();
        });
    }

    void readHeader() {
        if (loggedIn_) timer_.cancel();
        asio::async_read(stream_, asio::buffer(header_), then(&Connection::readPayload));
    }

    void readPayload() {
        const auto header =
            protocol::parseHeader(header_, loggedIn_ ? protocol::kMaxPayload : protocol::kMaxPayloadBeforeLogin);
        if (loggedIn_) closeAfter(kTransferTimeout);
        if (header.problem) return send(failure(header.problem), &Connection::close);
        request_ = {header.type, protocol::Bytes(header.payloadSize)};
        asio::async_read(stream_, asio::buffer(request_.payload), then(&Connection::dispatch));
    }

    void dispatch() {
        if (loggedIn_) timer_.cancel();
        asio::post(shared_.workers, [self = shared_from_this()]() mutable {
            auto answer = self->session_.handle(self->request_);
            asio::io_context& io = self->shared_.io;
            asio::post(io, [connection = std::move(self), frame = std::move(answer)] { connection->reply(frame); });
        });
    }

    void reply(const protocol::Frame& answer) {
        loggedIn_ = session_.loggedIn();
        closeAfter(kTransferTimeout);
        send(answer, loggedIn_ ? &Connection::readHeader : &Connection::close);
    }

    void send(const protocol::Frame& frame, void (Connection::*next)()) {
        outgoing_ = protocol::serialize(frame);
        asio::async_write(stream_, asio::buffer(outgoing_), then(next));
    }

    Shared& shared_;
    asio::ssl::stream<tcp::socket> stream_;
    asio::steady_timer timer_;
    Session session_;
    bool loggedIn_ = false;  // the network thread's copy: a worker may be using the session
    protocol::HeaderBytes header_{};
    protocol::Frame request_;
    protocol::Bytes outgoing_;
};

}  // namespace

class Server::Listener {
public:
    Listener(const unit::Folder& folder, const unit::Settings& settings) : users_(settings.users) {
        asio::error_code error;
        shared_.tls.use_certificate_chain_file(folder.certificate(), error);
        if (error) throw std::system_error(error, "cannot use " + folder.certificate());
        shared_.tls.use_private_key_file(folder.privateKey(), asio::ssl::context::pem, error);
        if (error) throw std::system_error(error, "cannot use " + folder.privateKey());

        const unit::Endpoint& wanted = settings.listen;
        if (wanted.port != 0 || listen(wanted.host, lastPort(folder))) error = listen(wanted.host, wanted.port);
        if (error)
            throw std::system_error(error, "cannot listen on " + wanted.host + ":" + std::to_string(wanted.port));
        const tcp::endpoint actual = acceptor_.local_endpoint();
        const bool anyAddress = actual.address().is_unspecified();
        unit::save(folder.endpoint(), unit::Endpoint{anyAddress ? "localhost" : wanted.host, actual.port()});
        unit::logInfo("listening on " + wanted.host + ":" + std::to_string(actual.port()));
    }

    void run(Controller& controller) {
        asio::signal_set signals(shared_.io, SIGTERM, SIGINT);
        signals.async_wait([this](const asio::error_code&, int) { shared_.io.stop(); });
        sigset_t none;
        sigemptyset(&none);
        pthread_sigmask(SIG_SETMASK, &none, nullptr);
        accept(controller);
        shared_.io.run();
        shared_.workers.join();
    }

private:
    static std::uint16_t lastPort(const unit::Folder& folder) {
        try {
            return unit::load<unit::Endpoint>(folder.endpoint()).value_or(unit::Endpoint{}).port;
        } catch (const std::runtime_error&) {
            return 0;  // it was only a preference
        }
    }

    asio::error_code listen(const std::string& host, std::uint16_t port) {
        asio::error_code error;
        acceptor_.close(error);
        const tcp::endpoint endpoint(asio::ip::make_address(host, error), port);
        if (!error) acceptor_.open(endpoint.protocol(), error);
        if (!error) acceptor_.set_option(tcp::acceptor::reuse_address(true), error);
        if (!error) acceptor_.bind(endpoint, error);
        if (!error) acceptor_.listen(tcp::acceptor::max_listen_connections, error);
        return error;
    }

    void accept(Controller& controller) {
        acceptor_.async_accept([this, &controller](const asio::error_code& error, tcp::socket socket) {
            if (error) {  // such as running out of descriptors, which trying again at once would not mend
                retry_.expires_after(100ms);
                retry_.async_wait([this, &controller](const asio::error_code&) { accept(controller); });
                return;
            }
            if (makeRoom()) {
                const auto connection =
                    std::make_shared<Connection>(std::move(socket), shared_, Session(controller, users_));
                connections_.push_back(connection);
                connection->start();
            }
            accept(controller);
        });
    }

    /// The oldest stranger gives way, so that idle connections cannot keep an engineer out.
    bool makeRoom() {
        connections_.remove_if([](const auto& weak) {
            const auto connection = weak.lock();
            return !connection || !connection->isOpen();
        });
        const auto isStranger = [](const auto& weak) { return !weak.lock()->loggedIn(); };
        const std::size_t strangers = std::ranges::count_if(connections_, isStranger);
        if (strangers >= kMaxStrangers) std::ranges::find_if(connections_, isStranger)->lock()->close();
        return connections_.size() - strangers < kMaxClients;
    }

    std::vector<unit::User> users_;
    Shared shared_;
    tcp::acceptor acceptor_{shared_.io};
    asio::steady_timer retry_{shared_.io};
    std::list<std::weak_ptr<Connection>> connections_;
};

Server::Server(const unit::Folder& folder, const unit::Settings& settings)
    : listener_(std::make_unique<Listener>(folder, settings)) {}

Server::~Server() = default;

void Server::run(Controller& controller) { listener_->run(controller); }

}  // namespace bumpless::host
