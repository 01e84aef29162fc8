#pragma once

#include <memory>

#include "runtime/linux/accounts/guard.h"

namespace bumpless::controller {

class Controller;

/// What a client has sent of an application so far.
struct Download {
    std::shared_ptr<void> shown;  ///< See Controller::beginDownload().
    protocol::Bytes file;
    std::uint32_t size = 0;
};

/// Serves one request for protocol::dispatch(), and says in `deed` what the audit trail is to record of it.
/// It may also refuse by throwing Refusal.
class ApplicationRequests {
public:
    using Frame = protocol::Frame;

    ApplicationRequests(Controller& controller, Download& download, const accounts::Caller& caller,
                        accounts::Conversation::Deed& deed)
        : controller_(controller), download_(download), caller_(caller), deed_(deed) {}

    Frame status();
    Frame fetchPart(const protocol::ImagePart& wanted);
    Frame receivePart(const protocol::ImagePart& part);
    Frame install(const protocol::Start& start);
    Frame changeOnline(const protocol::ChangePlan& plan);
    Frame restart(const protocol::Start& start);
    Frame control(const protocol::Control& request);
    Frame read(const protocol::ValueRequest& request);
    Frame write(const protocol::ValueRequest& request);
    Frame force(const protocol::ValueRequest& request);
    Frame release(const protocol::ValueRequest& request);
    Frame releaseAll();
    Frame openRecording(const protocol::Recording& wanted);
    Frame fetchRecords(const protocol::RecordsWanted& wanted);

private:
    Download takeDownload();
    void nameVariables(const protocol::ValueRequest& used);

    Controller& controller_;
    Download& download_;
    const accounts::Caller& caller_;
    accounts::Conversation::Deed& deed_;
};

}  // namespace bumpless::controller
