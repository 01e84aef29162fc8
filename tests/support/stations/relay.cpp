#include "tests/support/stations/relay.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <filesystem>

#include "runtime/linux/boot/api/unit_files.h"

namespace bumpless::test {
namespace {

/// Binds or connects a new socket to a loopback port.
int openSocket(decltype(&connect) attach, std::uint16_t port) {
    const int own = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0), on = 1;
    setsockopt(own, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
    attach(own, reinterpret_cast<const sockaddr*>(&address), sizeof address);
    return own;
}

}  // namespace

Relay::Relay(const QString& station) {
    const std::string from = station.toStdString(), to = folder().toStdString();
    for (const auto file : {unit::stationFile, unit::credentialsFile}) std::filesystem::copy(file(from), file(to));
    for (const std::string name : {"/A", "/B"}) {
        std::filesystem::create_directory(to + name);
        for (const std::string& file : {unit::Folder{name}.endpoint(), boot::endpointFile({name})}) {
            const int listener = openSocket(bind, 0);
            listen(listener, SOMAXCONN);
            sockaddr_in address{};
            socklen_t size = sizeof address;
            getsockname(listener, reinterpret_cast<sockaddr*>(&address), &size);
            unit::save(to + file, Address{"127.0.0.1", ntohs(address.sin_port)});
            sockets_.push_back({listener, -1, unit::load<Address>(from + file).value().port});
        }
    }
    thread_ = std::thread([this] { run(); });
}

Relay::~Relay() {
    cut();
    thread_.join();
    for (const Socket& each : sockets_) close(each.own);
}

void Relay::run() {
    std::vector<pollfd> watched;
    for (std::array<char, 65536> block{}; !cut_; poll(watched.data(), watched.size(), 20)) {
        for (std::size_t i = 0; i < watched.size(); ++i) {
            const Socket each = sockets_[i];
            if (watched[i].revents == 0) continue;
            if (each.port != 0) {
                const int near = accept4(each.own, nullptr, nullptr, SOCK_CLOEXEC),
                          far = openSocket(connect, each.port);
                sockets_.insert(sockets_.end(), {{near, far}, {far, near}});
            } else if (const auto size = recv(each.own, block.data(), block.size(), 0); size > 0) {
                send(each.other, block.data(), size, MSG_NOSIGNAL);
            } else {
                shutdown(each.other, SHUT_RDWR);
                watched[i].fd = -1;
            }
        }
        while (watched.size() < sockets_.size()) watched.push_back({sockets_[watched.size()].own, POLLIN, 0});
    }
}

}  // namespace bumpless::test
