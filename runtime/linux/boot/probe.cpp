#include "runtime/linux/boot/probe.h"

#include <netdb.h>
#include <netinet/tcp.h>
#include <openssl/err.h>
#include <openssl/ssl.h>
#include <sys/socket.h>

#include <memory>
#include <stdexcept>

#include "runtime/linux/os/files.h"

namespace bumpless::boot {
namespace {

using Context = std::unique_ptr<SSL_CTX, decltype(&SSL_CTX_free)>;
using Stream = std::unique_ptr<SSL, decltype(&SSL_free)>;
using Addresses = std::unique_ptr<addrinfo, decltype(&freeaddrinfo)>;

constexpr timeval kProbeTimeout{0, 500'000};
constexpr int kOn = 1;

Addresses resolve(const Address& endpoint) {
    addrinfo hints{};
    hints.ai_socktype = SOCK_STREAM;
    addrinfo* found = nullptr;
    getaddrinfo(endpoint.hostName.c_str(), std::to_string(endpoint.port).c_str(), &hints, &found);
    return {found, freeaddrinfo};
}

Stream streamOn(const os::Descriptor& socket, const Context& context) {
    setsockopt(socket.get(), IPPROTO_TCP, TCP_NODELAY, &kOn, sizeof kOn);
    Stream stream(SSL_new(context.get()), SSL_free);
    if (stream && SSL_set_fd(stream.get(), socket.get()) != 1) stream.reset();
    return stream;
}

}  // namespace

bool runtimeAnswers(const unit::Folder& folder) try {
    const auto endpoint = unit::load<Address>(folder.endpoint());
    if (!endpoint || os::lockHolder(folder.runtimeLock()) == 0) return false;
    const Addresses addresses = resolve(*endpoint);
    const Context context(SSL_CTX_new(TLS_client_method()), SSL_CTX_free);
    if (!context || SSL_CTX_load_verify_file(context.get(), folder.certificate().c_str()) != 1) return false;
    X509_VERIFY_PARAM_set_flags(SSL_CTX_get0_param(context.get()),
                                X509_V_FLAG_NO_CHECK_TIME);  // the clock may be unset
    for (const addrinfo* address = addresses.get(); address != nullptr; address = address->ai_next) {
        const os::Descriptor socket(::socket(address->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
        for (const int option : {SO_RCVTIMEO, SO_SNDTIMEO})
            setsockopt(socket.get(), SOL_SOCKET, option, &kProbeTimeout, sizeof kProbeTimeout);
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
