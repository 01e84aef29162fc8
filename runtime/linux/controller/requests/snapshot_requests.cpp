#include "runtime/linux/controller/requests/snapshot_requests.h"

#include <utility>

#include "runtime/linux/controller/controller.h"
#include "runtime/linux/controller/refusal.h"

namespace bumpless::controller {

protocol::SnapshotPart SnapshotRequests::fetch(const protocol::SnapshotPart& wanted, Deed& deed) {
    if (wanted.offset == 0) {
        deed = wanted.kept.empty() ? msg("Copy the application and its retained data") : msg("Copy what is kept aside");
        outgoing_ = controller_.snapshot(wanted.kept);
    }
    if (wanted.offset >= outgoing_.size()) throw Refusal(msg("the request reaches beyond the snapshot's end"));
    const auto data = std::string_view(outgoing_).substr(wanted.offset, protocol::kImagePartSize);
    protocol::SnapshotPart part{
        wanted.kept, static_cast<std::uint32_t>(outgoing_.size()), wanted.offset, {data.begin(), data.end()}};
    if (part.offset + part.data.size() == part.size) outgoing_ = std::string();
    return part;
}

void SnapshotRequests::receive(const protocol::SnapshotPart& part) {
    if (part.size > protocol::kMaxSnapshotSize)
        throw Refusal(msg("the snapshot is too large: the limit is %1 bytes", protocol::kMaxSnapshotSize));
    if (part.offset == 0) {
        shown_ = controller_.beginDownload();
        incoming_.clear();
        incomingSize_ = part.size;
    }
    if (part.size != incomingSize_ || part.offset != incoming_.size() || part.data.size() > incomingSize_ - part.offset)
        throw Refusal(msg("the parts of the download do not fit together"));
    incoming_.append(part.data.begin(), part.data.end());
}

void SnapshotRequests::commit(Deed& deed) {
    const auto ending = std::exchange(shown_, {});
    const std::string file = std::exchange(incoming_, {});
    if (file.size() != std::exchange(incomingSize_, 0)) throw Refusal(msg("the download is incomplete"));
    deed = msg("Warm start from a snapshot");
    Message problem;
    auto snapshot = state::Snapshot::decode(file, problem);
    if (!snapshot) throw Refusal(msg("the controller refused the snapshot: %1", problem));
    controller_.install(std::move(*snapshot));
}

}  // namespace bumpless::controller
