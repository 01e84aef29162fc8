#pragma once

#include <memory>

#include "runtime/unit/folder.h"

namespace bumpless::boot {

class Service;

/// The boot program's own TLS server, which is there while the runtime is not. Each client has a thread.
class Link {
public:
    /// Listens on the runtime's address, and writes the port into the folder. Throws std::runtime_error if it cannot.
    Link(const unit::Folder& folder, const unit::Settings& settings, std::uint16_t port, Service& service);
    ~Link();

private:
    class Server;
    std::unique_ptr<Server> server_;
};

/// Whether the unit's runtime completes a TLS handshake as this unit. It waits for a moment at most.
bool runtimeAnswers(const unit::Folder& folder);

}  // namespace bumpless::boot
