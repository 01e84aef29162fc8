#include "monitor/client/running_image.h"

#include <utility>

#include "runtime/core/message_error.h"

namespace bumpless::client {

bytecode::Image runningImage(Client& client) {
    const Bytes file = client.fetchImage();
    if (file.empty()) throw MessageError(msg("the controller has no application; download one first"));
    Message error;
    auto image = bytecode::loadImage(file, error);
    if (!image) throw MessageError(msg("cannot read the controller's application: %1", error));
    return std::move(*image);
}

}  // namespace bumpless::client
