#pragma once

#include <functional>
#include <memory>

#include "runtime/linux/accounts/guard.h"
#include "runtime/linux/unit/folder.h"

namespace bumpless::accounts {

/// Carries frames over TLS, for the runtime and for the boot program. A client has one request under way at a time,
/// and each has its limits of size, time and rate, so a slow or babbling one holds up nobody else.
class Server {
public:
    /// Listens, on loopback only for as long as the unit has no account, and records where in `endpointFile`.
    /// Port 0 is the port in that file if it is free, or else any. What fails is tried again.
    Server(const unit::Folder& folder, Door& door, const Address& wanted, const std::string& endpointFile);
    ~Server();

    /// Serves on threads of its own, with a conversation from `begin` for each connection.
    void start(std::function<std::unique_ptr<Conversation>()> begin);
    /// Returns once the requests under way have been carried out. The conversations last as long as the server.
    void stop();

private:
    class Listener;
    std::unique_ptr<Listener> listener_;
};

}  // namespace bumpless::accounts
