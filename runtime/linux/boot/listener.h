#pragma once

#include <memory>

#include "runtime/linux/unit/folder.h"

namespace bumpless::boot {

class Service;

/// The boot program's own TLS server, which is there while the runtime is not.
class Listener {
public:
    /// Listens on the runtime's address, and writes the port into the folder. Throws std::runtime_error if it cannot.
    Listener(const unit::Folder& folder, const unit::Settings& settings, std::uint16_t port, Service& service);
    ~Listener();

private:
    class Server;
    std::unique_ptr<Server> server_;
};

}  // namespace bumpless::boot
