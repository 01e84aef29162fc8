#pragma once

#include <memory>
#include <string>
#include <vector>

#include "runtime/protocol/frame.h"
#include "runtime/protocol/messages.h"
#include "runtime/unit/folder.h"

namespace bumpless::host {

class Controller;

protocol::Frame failure(const std::string& message, protocol::Failure::Code code = protocol::Failure::Code::Refused);

/// One client's conversation, whatever carries it: who it is, and its download so far.
class Session {
public:
    Session(Controller& controller, const std::vector<unit::User>& users) : controller_(controller), users_(users) {}

    /// May wait for a core or the disk.
    protocol::Frame handle(const protocol::Frame& request);
    bool loggedIn() const { return loggedIn_; }

private:
    protocol::Bytes serve(const protocol::Frame& request);
    void logIn(const protocol::Frame& request);
    void receivePart(const protocol::ImagePart& part);
    protocol::Bytes takeDownload();

    Controller& controller_;
    const std::vector<unit::User>& users_;
    bool loggedIn_ = false;
    std::shared_ptr<void> downloading_;
    protocol::Bytes download_;
    std::uint32_t downloadSize_ = 0;
};

}  // namespace bumpless::host
