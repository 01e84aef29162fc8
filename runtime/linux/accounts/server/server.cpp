#include "runtime/linux/accounts/server/server.h"

#include <asio/io_context.hpp>
#include <asio/ip/tcp.hpp>
#include <asio/post.hpp>
#include <asio/read.hpp>
#include <asio/ssl.hpp>
#include <asio/steady_timer.hpp>
#include <asio/write.hpp>
#include <atomic>
#include <list>
#include <thread>

#include "runtime/core/message_error.h"
#include "runtime/linux/accounts/door.h"
#include "runtime/linux/accounts/server/crowd.h"
#include "runtime/linux/accounts/server/workers.h"
#include "runtime/linux/os/files.h"
#include "runtime/linux/os/log.h"
#include "runtime/linux/unit/secrets.h"

namespace bumpless::accounts {
namespace {

using namespace std::chrono_literals;
using asio::ip::tcp;
using Stage = Standing::Stage;

constexpr auto kLoginTimeout = 10s, kTransferTimeout = 30s;
/// About as long as a slow hash, so that the time of a refusal says little about whether the name exists.
constexpr auto kRefusalDelay = 300ms;
constexpr std::size_t kLoginThreads = 8;

class Connection;

/// What all connections share. Only the network thread touches the list.
struct Shared {
    asio::ssl::context tls{asio::ssl::context::tlsv13_server};
    // Requests may wait for a core or for the disk. With a worker for each client, none waits for a worker.
    Workers workers{kMostClients}, logins{kLoginThreads};
    asio::io_context io;
    std::list<std::weak_ptr<Connection>> connections;

    /// Closes a connection if a new stranger, or a new client of that user, needs its place. False if none may go.
    bool makeRoom(const std::optional<std::string>& user);
};

class Connection : public std::enable_shared_from_this<Connection> {
public:
    Connection(tcp::socket socket, Shared& shared, const std::string& address, std::unique_ptr<Guard> guard)
        : shared_(shared),
          stream_(std::move(socket), shared.tls),
          timer_(shared.io),
          guard_(std::move(guard)),
          standing_{Stage::Silent, address, {}, Clock::now()} {}

    /// The end of a conversation may have to wait, which the network thread must not.
    ~Connection() {
        if (!standing_.user.empty()) shared_.workers.post([guard = std::shared_ptr(std::move(guard_))] {});
    }

    void start() {
        asio::error_code ignored;
        stream_.lowest_layer().set_option(tcp::no_delay(true), ignored);
        stream_.lowest_layer().set_option(tcp::socket::keep_alive(true), ignored);
        closeAfter(kLoginTimeout);
        stream_.lowest_layer().async_wait(tcp::socket::wait_read, then(&Connection::shakeHands));
    }

    void close() {
        asio::error_code ignored;
        stream_.lowest_layer().close(ignored);
        timer_.cancel();
        closed_ = true;
    }

    bool isOpen() const { return !closed_; }
    const Standing& standing() const { return standing_; }

private:
    using Step = void (Connection::*)();

    /// Holds the connection until the operation ends. After an error nothing holds it, and it goes.
    struct Continuation {
        std::shared_ptr<Connection> connection;
        Step step;

        void operator()(const asio::error_code& error, std::size_t = 0) const {
            if (!error) (*connection.*step)();
        }
    };

    Continuation then(Step step) { return {shared_from_this(), step}; }

    void closeAfter(std::chrono::seconds timeout) {
        timer_.expires_after(timeout);
        timer_.async_wait([weak = weak_from_this()](const asio::error_code& error) {
            if (const auto self = weak.lock(); self && !error) self->close();
        });
    }

    void notBefore(Clock::time_point time, Step step) {
        timer_.expires_at(time);
        if (time <= Clock::now()) return (this->*step)();
        timer_.async_wait(then(step));
    }

    void shakeHands() {
        standing_.stage = Stage::Talking;
        stream_.async_handshake(asio::ssl::stream_base::server, then(&Connection::readHeader));
    }

    void readHeader() { asio::async_read(stream_, asio::buffer(header_), then(&Connection::readPayload)); }

    void readPayload() {
        const std::uint32_t limit = standing_.loggedIn() ? protocol::kMaxPayload : protocol::kMaxPayloadBeforeLogin;
        const auto header = protocol::parseHeader(header_, UINT32_MAX);
        if (standing_.loggedIn()) closeAfter(kTransferTimeout);
        if (header.problem) return refuse(header.problem);
        if (header.payloadSize > limit) {
            return refuse(standing_.loggedIn()
                              ? msg("the message is too large: the limit is %1 bytes", limit)
                              : msg("the message is too large: the limit is %1 bytes before login", limit));
        }
        request_ = {header.type, protocol::Bytes(header.payloadSize)};
        asio::async_read(stream_, asio::buffer(request_.payload), then(&Connection::dispatch));
    }

    void dispatch() {
        timer_.cancel();
        askedAt_ = Clock::now();
        const bool known = standing_.loggedIn();
        standing_.stage = known ? Stage::Busy : Stage::BeingChecked;
        (known ? shared_.workers : shared_.logins).post([self = shared_from_this()]() mutable {
            auto answer = self->closed_ ? protocol::Frame{} : self->guard_->handle(self->request_);
            asio::io_context& io = self->shared_.io;
            asio::post(io, [connection = std::move(self), frame = std::move(answer)] { connection->reply(frame); });
        });
    }

    void reply(const protocol::Frame& answer) {
        if (closed_) return;
        outgoing_ = protocol::serialize(answer);
        if (!guard_->loggedIn()) {
            standing_.stage = Stage::Refused;
            return notBefore(askedAt_ + kRefusalDelay, &Connection::sendLast);
        }
        if (!standing_.loggedIn() && !shared_.makeRoom(guard_->user())) {
            return refuse(msg("the controller serves at most %1 connections, and all are in use", kMostClients));
        }
        standing_ = {Stage::Idle, standing_.address, guard_->user(), Clock::now()};
        closeAfter(kTransferTimeout);
        asio::async_write(stream_, asio::buffer(outgoing_), then(&Connection::rest));
    }

    void rest() {
        notBefore(pace_.after(request_.payload.size() + outgoing_.size(), Clock::now()), &Connection::readHeader);
    }

    void refuse(const Message& cause) {
        standing_.stage = Stage::Refused;
        outgoing_ = protocol::serialize(failure(cause));
        sendLast();
    }

    void sendLast() {
        closeAfter(kLoginTimeout);
        asio::async_write(stream_, asio::buffer(outgoing_), then(&Connection::close));
    }

    Shared& shared_;
    asio::ssl::stream<tcp::socket> stream_;
    asio::steady_timer timer_;
    std::unique_ptr<Guard> guard_;  // a worker's while a request is under way
    Standing standing_;
    Pace pace_;
    Clock::time_point askedAt_;
    std::atomic<bool> closed_ = false;
    protocol::HeaderBytes header_{};
    protocol::Frame request_;
    protocol::Bytes outgoing_;
};

bool Shared::makeRoom(const std::optional<std::string>& user) {
    std::vector<std::shared_ptr<Connection>> rivals;
    std::vector<Standing> standings;
    connections.remove_if([&](const std::weak_ptr<Connection>& weak) {
        const auto connection = weak.lock();
        if (!connection || !connection->isOpen()) return true;
        if (connection->standing().loggedIn() == user.has_value()) {
            rivals.push_back(connection);
            standings.push_back(connection->standing());
        }
        return false;
    });
    if (rivals.size() < (user ? kMostClients : kMostStrangers)) return true;
    const auto chosen = user ? clientToDrop(standings, *user, Clock::now()) : strangerToDrop(standings, Clock::now());
    if (chosen) rivals[*chosen]->close();
    return chosen.has_value();
}

}  // namespace

class Server::Listener {
public:
    Listener(unit::Folder folder, Door& door, const Address& wanted, std::string endpointFile)
        : folder_(std::move(folder)), door_(door), wanted_(wanted), endpointFile_(std::move(endpointFile)) {
        open();
    }

    void start(std::function<std::unique_ptr<Conversation>()> begin) {
        begin_ = std::move(begin);
        accept();
        keepTrying();
        thread_ = std::thread([this] { shared_.io.run(); });
    }

    void stop() {
        shared_.io.stop();
        if (thread_.joinable()) thread_.join();
        shared_.logins.join();
        shared_.workers.join();
    }

private:
    std::uint16_t lastPort() const {
        try {
            return unit::load<Address>(endpointFile_).value_or(Address{}).port;
        } catch (const std::runtime_error&) {
            return 0;  // it was only a preference
        }
    }

    /// Control needs none of this, so what fails is noted and tried again.
    void open() try {
        asio::error_code error;
        const auto address = asio::ip::make_address(wanted_.hostName, error);
        const bool confined = !error && !address.is_loopback() && door_.accounts().list().empty();
        if (confined && reach_ == Reach::Loopback) return;
        if (reach_ == Reach::Nobody) loadIdentity();
        if (confined) os::logError("this unit has no account, so it does not listen on " + wanted_.hostName + " yet");
        reach_ = Reach::Nobody;
        listenOn(confined ? kLoopback : wanted_.hostName);  // an accept under way fails, and is begun again
        reach_ = confined ? Reach::Loopback : Reach::AsWanted;
        note("");
    } catch (const std::runtime_error& error) {
        note(error.what());
    }

    /// A recovery replaces the certificate while the unit runs.
    void followIdentity() try {
        const auto now = os::readFile(folder_.certificate());
        if (!now || now == certificate_) return;
        unit::fingerprintOf(*now, os::readFile(folder_.privateKey()).value_or(""));  // or else the old one serves on
        loadIdentity();
    } catch (const std::runtime_error& error) {
        os::logError(error.what());
    }

    void loadIdentity() {
        certificate_ = os::readFile(folder_.certificate());
        asio::error_code error;
        shared_.tls.use_certificate_chain_file(folder_.certificate(), error);
        if (error) throw SystemError(error, msg("cannot use %1", folder_.certificate()));
        shared_.tls.use_private_key_file(folder_.privateKey(), asio::ssl::context::pem, error);
        if (error) throw SystemError(error, msg("cannot use %1", folder_.privateKey()));
    }

    void note(const std::string& problem) try {
        if (std::exchange(problem_, problem) == problem) return;
        const std::string file = unit::problemFileOf(endpointFile_);
        if (problem.empty()) return void(std::remove(file.c_str()));
        os::logError(problem + "; control goes on, and this is tried again");
        os::StagedFile(file, problem, os::StagedFile::Kind::Unsynced).commit();
    } catch (const std::system_error&) {
        // The log has it.
    }

    void listenOn(const std::string& hostName) {
        asio::error_code error, ignored;
        if (wanted_.port != 0 || tryToListen(hostName, lastPort())) error = tryToListen(hostName, wanted_.port);
        if (error) {
            acceptor_.close(ignored);
            throw SystemError(error, msg("cannot listen on %1:%2", hostName, wanted_.port));
        }
        const tcp::endpoint actual = acceptor_.local_endpoint();
        os::logInfo("listening on " + hostName + ":" + std::to_string(actual.port()));
        try {
            unit::save(endpointFile_,
                       Address{actual.address().is_unspecified() ? "localhost" : hostName, actual.port()});
        } catch (const std::runtime_error& unsaved) {
            os::logError(unsaved.what());  // clients that know the port still get through
        }
    }

    asio::error_code tryToListen(const std::string& hostName, std::uint16_t port) {
        asio::error_code error;
        acceptor_.close(error);
        const tcp::endpoint endpoint(asio::ip::make_address(hostName, error), port);
        if (!error) acceptor_.open(endpoint.protocol(), error);
        if (!error) acceptor_.set_option(tcp::acceptor::reuse_address(true), error);
        if (!error) acceptor_.bind(endpoint, error);
        if (!error) acceptor_.listen(tcp::acceptor::max_listen_connections, error);
        return error;
    }

    void keepTrying() {
        if (reach_ == Reach::AsWanted) return;
        watch_.expires_after(250ms);
        watch_.async_wait([this](const asio::error_code&) {
            open();
            keepTrying();
        });
    }

    void accept() {
        acceptor_.async_accept(peer_, [this](const asio::error_code& error, tcp::socket socket) {
            if (error) {  // such as running out of descriptors, which trying again at once would not mend
                retry_.expires_after(100ms);
                retry_.async_wait([this](const asio::error_code&) { accept(); });
                return;
            }
            followIdentity();
            shared_.makeRoom(std::nullopt);
            const std::string address = peer_.address().to_string();
            const auto connection = std::make_shared<Connection>(std::move(socket), shared_, address,
                                                                 std::make_unique<Guard>(door_, address, begin_()));
            shared_.connections.push_back(connection);
            connection->start();
            accept();
        });
    }

    enum class Reach { Nobody, Loopback, AsWanted };

    const unit::Folder folder_;
    Door& door_;
    const Address wanted_;
    const std::string endpointFile_;
    std::function<std::unique_ptr<Conversation>()> begin_;
    Reach reach_ = Reach::Nobody;
    std::optional<std::string> problem_;  // the last one noted
    std::optional<std::string> certificate_;
    Shared shared_;
    tcp::acceptor acceptor_{shared_.io};
    tcp::endpoint peer_;
    asio::steady_timer retry_{shared_.io}, watch_{shared_.io};
    std::thread thread_;
};

Server::Server(const unit::Folder& folder, Door& door, const Address& wanted, const std::string& endpointFile)
    : listener_(std::make_unique<Listener>(folder, door, wanted, endpointFile)) {}

Server::~Server() { stop(); }

void Server::start(std::function<std::unique_ptr<Conversation>()> begin) { listener_->start(std::move(begin)); }

void Server::stop() { listener_->stop(); }

}  // namespace bumpless::accounts
