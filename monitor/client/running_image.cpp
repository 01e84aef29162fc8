#include "monitor/client/running_image.h"

#include <stdexcept>
#include <utility>

namespace bumpless::client {

bytecode::Image runningImage(Client& client) {
    const Bytes file = client.fetchImage();
    if (file.empty()) throw std::runtime_error("the controller has no application; download one first");
    std::string error;
    auto image = bytecode::loadImage(file, error);
    if (!image) throw std::runtime_error("cannot read the controller's application: " + error);
    return std::move(*image);
}

}  // namespace bumpless::client
