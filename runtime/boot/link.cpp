#include "runtime/boot/link.h"

#include <netdb.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <sys/socket.h>

#include <algorithm>
#include <atomic>
#include <list>
#include <thread>

#include "runtime/boot/api/unit_files.h"
#include "runtime/boot/service.h"
#include "runtime/protocol/messages.h"
#include "runtime/unit/secrets.h"

namespace bumpless::boot {
namespace {

using protocol::FrameType;
using unit::Descriptor;
using Context = std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)>;
using Stream = std::unique_ptr<SSL, decltype(&SSL_free)>;
using Addresses = std::unique_ptr<addrinfo, decltype(&freeaddrinfo)>;

constexpr std::size_t kMaxClients = 16;
constexpr timeval kLoginTimeout{10, 0}, kIdleTimeout{600, 0}, kProbeTimeout{0, 500'000};
constexpr int kOn = 1;

Addresses resolve(const unit::Endpoint& endpoint) {
    addrinfo hints{};
    hints.ai_socktype = SOCK_STREAM;
    addrinfo* found = nullptr;
    getaddrinfo(endpoint.host.c_str(), std::to_string(endpoint.port).c_str(), &hints, &found);
    return {found, freeaddrinfo};
}

Descriptor socketFor(const addrinfo& address) {
    return Descriptor(socket(address.ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
}

void limitWaits(const Descriptor& socket, const timeval& timeout) {
    for (const int option : {SO_RCVTIMEO, SO_SNDTIMEO})
        setsockopt(socket.get(), SOL_SOCKET, option, &timeout, sizeof timeout);
}

Stream streamOn(const Descriptor& socket, const Context& context) {
    setsockopt(socket.get(), IPPROTO_TCP, TCP_NODELAY, &kOn, sizeof kOn);
    Stream stream(SSL_new(context.get()), SSL_free);
    if (stream && SSL_set_fd(stream.get(), socket.get()) != 1) stream.reset();
    return stream;
}

std::optional<Descriptor> tryToListen(const unit::Endpoint& endpoint) {
    const Addresses address = resolve(endpoint);
    if (!address) return std::nullopt;
    Descriptor listener = socketFor(*address);
    setsockopt(listener.get(), SOL_SOCKET, SO_REUSEADDR, &kOn, sizeof kOn);
    if (bind(listener.get(), address->ai_addr, address->ai_addrlen) != 0 || listen(listener.get(), SOMAXCONN) != 0)
        return std::nullopt;
    return listener;
}

Descriptor listenAndPublish(const unit::Folder& folder, const std::string& host, std::uint16_t port) {
    auto listener = tryToListen({host, port != 0 ? port : portIn(endpointFile(folder))});
    if (!listener && port == 0) {
        if (auto anywhere = tryToListen({host, 0})) listener.emplace(std::move(*anywhere));
    }
    if (!listener) unit::throwSystemError("cannot listen on " + host + ":" + std::to_string(port));
    sockaddr_in6 address{};  // the port is in the same place for IPv4
    socklen_t size = sizeof address;
    getsockname(listener->get(), reinterpret_cast<sockaddr*>(&address), &size);
    unit::save(endpointFile(folder), unit::Endpoint{host, ntohs(address.sin6_port)});
    return std::move(*listener);
}

Context serverContext(const unit::Folder& folder) {
    Context context(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
    if (!context || SSL_CTX_set_min_proto_version(context.get(), TLS1_3_VERSION) != 1 ||
        SSL_CTX_use_certificate_chain_file(context.get(), folder.certificate().c_str()) != 1 ||
        SSL_CTX_use_PrivateKey_file(context.get(), folder.privateKey().c_str(), SSL_FILETYPE_PEM) != 1) {
        throw std::runtime_error("cannot use the certificate and key in " + folder.path);
    }
    return context;
}

bool receive(SSL* stream, std::span<std::uint8_t> bytes) {
    for (std::size_t count = 0; !bytes.empty(); bytes = bytes.subspan(count)) {
        if (SSL_read_ex(stream, bytes.data(), bytes.size(), &count) != 1) return false;
    }
    return true;
}

bool send(SSL* stream, const protocol::Frame& frame) {
    const protocol::Bytes bytes = protocol::serialize(frame);
    return SSL_write(stream, bytes.data(), static_cast<int>(bytes.size())) > 0;
}

protocol::Frame refusal(const std::string& message, protocol::Failure::Code code = protocol::Failure::Code::Refused) {
    return {FrameType::Failed, protocol::encode(protocol::Failure{code, message})};
}

}  // namespace

class Link::Server {
public:
    Server(const unit::Folder& folder, const unit::Settings& settings, std::uint16_t port, Service& service)
        : service_(service),
          users_(settings.users),
          context_(serverContext(folder)),
          listener_(listenAndPublish(folder, settings.listen.host, port)),
          acceptor_([this] { acceptClients(); }) {}

    ~Server() {
        quit_ = true;
        shutdown(listener_.get(), SHUT_RDWR);
        acceptor_.join();
    }

private:
    struct Client {
        explicit Client(Descriptor connected) : socket(std::move(connected)) {}
        ~Client() {
            shutdown(socket.get(), SHUT_RDWR);
            if (thread.joinable()) thread.join();
        }

        Descriptor socket;
        std::atomic<bool> loggedIn = false, gone = false;
        std::thread thread;
    };

    void acceptClients() {
        while (!quit_) {
            Descriptor socket(accept4(listener_.get(), nullptr, nullptr, SOCK_CLOEXEC));
            clients_.remove_if([](const Client& client) { return client.gone.load(); });
            if (socket.get() < 0) {
                if (!quit_) std::this_thread::sleep_for(Supervisor::kTick);
                continue;
            }
            if (clients_.size() >= kMaxClients) {
                // The oldest stranger gives way, so that idle connections cannot keep an engineer out.
                const auto stranger = std::ranges::find_if(clients_, [](const Client& each) { return !each.loggedIn; });
                if (stranger == clients_.end()) continue;
                clients_.erase(stranger);
            }
            Client& client = clients_.emplace_back(std::move(socket));
            client.thread = std::thread([this, &client] {
                Service::Caller caller;
                converse(client, caller);
                shutdown(client.socket.get(), SHUT_RDWR);
                service_.hungUp(caller);
                client.gone = true;
            });
        }
    }

    void converse(Client& client, Service::Caller& caller) {
        limitWaits(client.socket, kLoginTimeout);
        const Stream stream = streamOn(client.socket, context_);
        if (!stream || SSL_accept(stream.get()) != 1) return;
        for (protocol::HeaderBytes bytes{}; receive(stream.get(), bytes);) {
            const auto header = protocol::parseHeader(
                bytes, client.loggedIn ? protocol::kMaxPayload : protocol::kMaxPayloadBeforeLogin);
            if (header.problem) return void(send(stream.get(), refusal(header.problem)));
            protocol::Frame request{header.type, protocol::Bytes(header.payloadSize)};
            if (!receive(stream.get(), request.payload)) return;
            const protocol::Frame answer = client.loggedIn ? serve(caller, request) : logIn(client, request);
            if (!send(stream.get(), answer) || !client.loggedIn) return;
        }
    }

    protocol::Frame logIn(Client& client, const protocol::Frame& request) const {
        const auto login =
            request.type == FrameType::Login ? protocol::decode<protocol::Login>(request.payload) : std::nullopt;
        client.loggedIn = login && unit::authenticate(users_, login->user, login->password);
        if (!client.loggedIn) return refusal("wrong user name or password", protocol::Failure::Code::Denied);
        limitWaits(client.socket, kIdleTimeout);
        return {};
    }

    protocol::Frame serve(Service::Caller& caller, const protocol::Frame& request) try {
        return {FrameType::Done, service_.serve(caller, request)};
    } catch (const std::exception& error) {
        return refusal(error.what());
    }

    Service& service_;
    std::vector<unit::User> users_;
    Context context_;
    Descriptor listener_;
    std::atomic<bool> quit_ = false;
    std::list<Client> clients_;
    std::thread acceptor_;
};

Link::Link(const unit::Folder& folder, const unit::Settings& settings, std::uint16_t port, Service& service)
    : server_(std::make_unique<Server>(folder, settings, port, service)) {}

Link::~Link() = default;

bool runtimeAnswers(const unit::Folder& folder) try {
    const auto endpoint = unit::load<unit::Endpoint>(folder.endpoint());
    if (!endpoint || unit::lockHolder(folder.runtimeLock()) == 0) return false;
    const Addresses addresses = resolve(*endpoint);
    const Context context(SSL_CTX_new(TLS_client_method()), SSL_CTX_free);
    if (!context || SSL_CTX_load_verify_file(context.get(), folder.certificate().c_str()) != 1) return false;
    X509_VERIFY_PARAM_set_flags(SSL_CTX_get0_param(context.get()),
                                X509_V_FLAG_NO_CHECK_TIME);  // the clock may be unset
    for (const addrinfo* address = addresses.get(); address != nullptr; address = address->ai_next) {
        const Descriptor socket = socketFor(*address);
        limitWaits(socket, kProbeTimeout);
        if (connect(socket.get(), address->ai_addr, address->ai_addrlen) != 0) continue;
        const Stream stream = streamOn(socket, context);
        if (stream && SSL_connect(stream.get()) == 1 && SSL_get_verify_result(stream.get()) == X509_V_OK) return true;
        ERR_clear_error();
    }
    return false;
} catch (const std::runtime_error&) {
    return false;
}

}  // namespace bumpless::boot
