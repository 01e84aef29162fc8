#include "monitor/client/online_change.h"

#include <utility>

#include "runtime/core/message_error.h"

namespace bumpless::client {

Preview previewChange(Client& client, Bytes image) {
    Preview preview{change::planChange(client.fetchImage(), std::move(image)), {}};
    const protocol::ChangePlan& plan = preview.change.plan;
    std::vector<Range> places;
    for (const auto& pointer : plan.pointers) places.push_back(pointer.place);
    preview.obstacle = change::obstacleTo(preview.change, client.status(), client.read(plan.from, places));
    return preview;
}

Preview previewRestore(Client& client) {
    Bytes previous = client.fetchPreviousImage();
    if (previous.empty()) {
        throw MessageError(msg("there is nothing to restore: the application did not come by an online change"));
    }
    return previewChange(client, std::move(previous));
}

}  // namespace bumpless::client
