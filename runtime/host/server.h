#pragma once

#include <memory>

#include "runtime/unit/folder.h"

namespace bumpless::host {

class Controller;

/// Serves the protocol over TLS. A client has one request under way at a time, and each has its limits of size
/// and time, so a slow or babbling one holds up nobody else.
class Server {
public:
    /// Starts listening, and records where in the unit's folder. Throws std::runtime_error.
    Server(const unit::Folder& folder, const unit::Settings& settings);
    ~Server();

    /// Returns at SIGTERM or SIGINT, which the process must have blocked so far.
    void run(Controller& controller);

private:
    class Listener;
    std::unique_ptr<Listener> listener_;
};

}  // namespace bumpless::host
