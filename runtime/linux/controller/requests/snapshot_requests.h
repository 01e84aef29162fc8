#pragma once

#include "runtime/linux/accounts/guard.h"

namespace bumpless::controller {

class Controller;

/// One client's transfers of snapshots, in either direction. A bad request throws Refusal.
class SnapshotRequests {
public:
    using Deed = accounts::Conversation::Deed;

    explicit SnapshotRequests(Controller& controller) : controller_(controller) {}

    protocol::SnapshotPart fetch(const protocol::SnapshotPart& wanted, Deed& deed);
    void receive(const protocol::SnapshotPart& part);
    void commit(Deed& deed);

private:
    Controller& controller_;
    std::string outgoing_, incoming_;
    std::uint32_t incomingSize_ = 0;
    std::shared_ptr<void> shown_;  // see Controller::beginDownload()
};

}  // namespace bumpless::controller
